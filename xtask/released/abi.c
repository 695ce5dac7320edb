/* The C ABI of the last release. `cargo xtask compat` builds and runs this: a declaration that
 * disagrees with today's header does not compile, and a function that is gone does not link. */

#include <stdio.h>

#include "relinq.h"

static const struct {
    uint32_t (*abi_version)(void);
    relinq_engine *(*open)(const char *settings, char **error);
    void (*close)(relinq_engine *engine);
    char *(*answer)(const relinq_engine *engine, const char *request);
    char *(*bind)(const relinq_engine *engine, const char *site);
    void (*free)(char *text);
} released = {relinq_abi_version, relinq_open, relinq_close, relinq_answer, relinq_bind, relinq_free};

int main(void) {
    if (RELINQ_ABI_VERSION != 1 || released.abi_version() != 1) {
        fputs("C ABI: the version is no longer 1\n", stderr);
        return 1;
    }
    puts("C ABI: compatible");
    return 0;
}
