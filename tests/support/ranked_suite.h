/* A suite that starts itself again on several ranks. Each runs every test, and any can fail it. */
#ifndef TESTS_SUPPORT_RANKED_SUITE_H
#define TESTS_SUPPORT_RANKED_SUITE_H

#include "parallel/ranks.h"
#include "support/suite.h"

#include <unistd.h>

/* CUnit passes nothing to a test. */
static Ranks all_ranks;

static inline int run_on_ranks(const char *program, const char *rank_count, const char *name,
                               const CU_TestInfo *tests, size_t count) {
    if (!getenv("PMI_RANK")) {
        execlp("mpiexec.mpich", "mpiexec.mpich", "-n", rank_count, program, (char *)NULL);
        perror("mpiexec.mpich");
        return 1;
    }
    Error error = {0};
    if (!ranks_start(&all_ranks, &error)) {
        return 1;
    }
    all_ranks.crowded = true; /* other tests run beside this one */
    alarm(300);               /* ranks that fall out of step wait for ever */
    int status = run_suite(name, tests, count, all_ranks.rank ? CU_BRM_NORMAL : CU_BRM_VERBOSE);
    ranks_stop(&all_ranks, STATUS_DONE);
    return status;
}

#endif
