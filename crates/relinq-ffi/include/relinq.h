/* Relinq's C ABI. Link with librelinq_ffi (relinq_ffi.dll on Windows).
 *
 * Every string is JSON in UTF-8 and ends with a NUL. Arguments are only borrowed, for the length of
 * the call. A string that Relinq returns is the caller's, and goes back to relinq_free.
 *
 * A failure is the answer {"error": {"kind": …, "code": …, "message": …, "span": [start, end]}}.
 * That includes a null argument, bytes that are not UTF-8, and a fault in Relinq itself: nothing
 * unwinds into the caller. A span counts bytes. */

#ifndef RELINQ_H
#define RELINQ_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RELINQ_ABI_VERSION 1

/* A model with its data and limits. It never changes, and any number of threads may use it at once. */
typedef struct relinq_engine relinq_engine;

/* The RELINQ_ABI_VERSION that the library was built with. */
uint32_t relinq_abi_version(void);

/* Makes an engine, which the caller owns. Every key of `settings` is optional:
 *
 *     {"model": "C# declarations", "context": "ShopContext", "data": {…}, "limits": {"nesting": 64}}
 *
 * The limits have the names of the program's --max-* options. Beside them, "preset": "server" starts from the
 * limits for queries from strangers, and "timeout" is the time of one request, in seconds.
 *
 * It returns null on failure. Unless `error` is null, *error becomes the failure, or null on success. */
relinq_engine *relinq_open(const char *settings, char **error);

/* Frees an engine that no other thread is using. Null is ignored. */
void relinq_close(relinq_engine *engine);

/* Answers a request of the `relinq batch` protocol. It never returns null.
 *
 *     {"command": "run", "source": "7 / 2"}   gives   {"type":"int","value":3}
 *
 * An answer has any warnings about its query. {"command": "warnings"} gives those about the model and the data. */
char *relinq_answer(const relinq_engine *engine, const char *request);

/* Binds a call site, for a host that runs trees itself. It never returns null.
 *
 * `site` is a tree whose root is a Dynamic node. Each operand is a constant, or an input of the type that it
 * has at run time. The answer is {"tree": …}, a rule whose inputs $0, $1, … stand for the operands. */
char *relinq_bind(const relinq_engine *engine, const char *site);

/* Frees a string that Relinq returned. Null is ignored. */
void relinq_free(char *text);

#ifdef __cplusplus
}
#endif

#endif
