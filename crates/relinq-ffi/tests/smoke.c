/* Uses every function of relinq.h, rightly and wrongly. `cargo xtask dotnet` builds and runs it. */

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "relinq.h"

static void check(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "C ABI: expected %s\n", what);
        exit(1);
    }
}

/* Checks that `answer` contains `part`, and frees it. */
static void expect(char *answer, const char *part) {
    check(answer != NULL, "an answer");
    if (!strstr(answer, part)) {
        fprintf(stderr, "C ABI: expected %s in %s\n", part, answer);
        exit(1);
    }
    relinq_free(answer);
}

static void refuses_to_open(const char *settings, const char *reason) {
    char *error;
    check(relinq_open(settings, &error) == NULL, "no engine");
    expect(error, reason);
}

static void *sum_often(void *engine) {
    for (int i = 0; i < 50; i++)
        expect(relinq_answer(engine, "{\"command\": \"run\", \"source\": \"ctx.Sizes.Sum()\"}"), "\"value\":7");
    return NULL;
}

static void keeps_to_the_server_preset(void) {
    relinq_engine *engine = relinq_open("{\"limits\": {\"preset\": \"server\", \"timeout\": 0.05}}", NULL);
    check(engine != NULL, "an engine with the preset");
    expect(relinq_answer(engine, "{\"source\": \"''.PadLeft(100000000)\"}"), "max-memory");
    expect(relinq_answer(engine, "{\"source\": \"Enumerable.Range(0, 2000000000).Count(n => n < 0)\"}"), "\"timeout\"");
    relinq_close(engine);
    refuses_to_open("{\"limits\": {\"preset\": \"fast\"}}", "`fast` is not a preset");
    refuses_to_open("{\"limits\": {\"timeout\": -1}}", "above 0");
}

int main(void) {
    check(relinq_abi_version() == RELINQ_ABI_VERSION, "the header's version");

    refuses_to_open(NULL, "`settings` is null");
    refuses_to_open("\xff", "not UTF-8");
    refuses_to_open("{\"modle\": \"\"}", "unknown field `modle`");
    refuses_to_open("{\"limits\": {\"speed\": 1}}", "`speed` is not a limit");
    refuses_to_open("{\"model\": \"class\"}", "\"file\":\"model.cs\"");
    check(relinq_open("{", NULL) == NULL, "no engine, and no place for the error");

    char unset, *error = &unset;
    relinq_engine *engine = relinq_open(
        "{\"model\": \"public class AppContext { public int[] Sizes; }\","
        " \"data\": {\"Sizes\": [3, 4]}, \"limits\": {\"query-bytes\": 20}}",
        &error);
    check(engine != NULL && error == NULL, "an engine and no error");

    pthread_t threads[4];
    for (int i = 0; i < 4; i++) check(pthread_create(&threads[i], NULL, sum_often, engine) == 0, "a thread");
    for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);

    expect(relinq_answer(engine, "{\"command\": \"run\", \"source\": \"'\\\\0'\"}"), "\"value\":\"\\u0000\"");
    expect(relinq_answer(engine, "{\"command\": \"run\", \"source\": \"1 + 1 + 1 + 1 + 1 + 1\"}"), "max-query-bytes");
    expect(relinq_answer(engine, "{\"lang\": \"ecma\", \"source\": \"ctx.sizes[0] / 2\"}"), "\"value\":1.5");
    expect(relinq_answer(engine, NULL), "`request` is null");
    expect(relinq_answer(engine, "\"\xc3\x28\""), "not UTF-8");
    expect(relinq_answer(NULL, "{}"), "the engine is null");

    expect(relinq_bind(engine,
                       "{\"version\": 1, \"types\": [{\"name\": \"System.Int32\"}, {\"name\": \"dynamic\"}],"
                       " \"parameters\": [{\"name\": \"x\", \"type\": 0}], \"inputs\": [0], \"nodes\": ["
                       "{\"node\": \"Parameter\", \"type\": 0, \"parameter\": 0},"
                       "{\"node\": \"Dynamic\", \"type\": 1, \"operation\": \"Negate\", \"children\": [0]}]}"),
           "\"node\":\"Negate\"");
    expect(relinq_bind(engine, "{\"version\": 99}"), "unknown-tree-version");

    relinq_close(engine);
    keeps_to_the_server_preset();
    relinq_close(NULL);
    relinq_free(NULL);
    puts("C ABI: passed");
    return 0;
}
