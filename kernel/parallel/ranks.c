#include "parallel/ranks.h"

#include "base/threshold.h"

#include <mpi.h>
#include <sched.h>
#include <sys/prctl.h>
#include <time.h>

enum { TAG_DIRECT = 1, TAG_SWAP };

/* Mail goes in pieces, of which the last is short. Above this size MPICH waits for a handshake, and
   takes four times as long for each byte. */
enum { PIECE = THRESHOLD(8192, 256) };

/* Polls before a waiting rank sleeps, if it has a core of its own and if not. */
enum { PATIENT_POLLS = 1 << 14, CROWDED_POLLS = 2 };

/* Sleeps lengthen with the wait, in nanoseconds; faster where each waking takes another's core. */
enum {
    SHORTEST_SLEEP = 10000,
    SLEEP_GROWTH = 1000,
    CROWDED_GROWTH = 8000,
    LONGEST_SLEEP = 1000000
};

static int number_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? (int)strtol(text, NULL, 10) : -1;
}

/* Whether the ranks on this node outnumber the cores that they may use between them. */
static bool node_is_crowded(void) {
    MPI_Comm node;
    int neighbours = 1;
    cpu_set_t own;
    cpu_set_t all;
    CPU_ZERO(&own);
    sched_getaffinity(0, sizeof own, &own);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &neighbours);
    MPI_Allreduce(&own, &all, sizeof own, MPI_BYTE, MPI_BOR, node);
    MPI_Comm_free(&node);
    return neighbours > CPU_COUNT(&all);
}

/* Refuses to be one of several processes that each take themselves for the only rank. Slurm's
   count is that of the step: a batch script has none, however large its allocation. */
static bool check_launcher(Ranks *ranks, Error *error) {
    bool open_mpi = number_in("OMPI_COMM_WORLD_SIZE") > 1;
    int tasks = number_in("SLURM_STEP_NUM_TASKS");
    if (open_mpi || (number_in("PMIX_RANK") >= 0 && tasks > 1)) {
        ranks->rank = number_in(open_mpi ? "OMPI_COMM_WORLD_RANK" : "PMIX_RANK") > 0;
        return fail(error, STATUS_BAD_INPUT,
                    "started by %s launcher, but built with MPICH, so each process would run alone "
                    "into the same folder; use mpiexec.mpich, or srun --mpi=pmi2",
                    open_mpi ? "Open MPI's" : "a PMIx");
    }
    if (tasks > 1 && !ranks->launched) {
        ranks->rank = number_in("SLURM_PROCID") > 0;
        return fail(error, STATUS_BAD_INPUT,
                    "srun started %d tasks without PMI, so each would run alone into the same "
                    "folder; use srun --mpi=pmi2. If each task has a run of its own, start it as "
                    "`env SLURM_STEP_NUM_TASKS=1 scree ...`",
                    tasks);
    }
    return true;
}

bool ranks_start(Ranks *ranks, Error *error) {
    *ranks = (Ranks){.count = 1};
    if (number_in("PMI_RANK") >= 0 || number_in("PMI_ID") >= 0) {
        MPI_Init(NULL, NULL);
        MPI_Comm_rank(MPI_COMM_WORLD, &ranks->rank);
        MPI_Comm_size(MPI_COMM_WORLD, &ranks->count);
        ranks->launched = true;
        ranks->crowded = node_is_crowded();
        prctl(PR_SET_TIMERSLACK, SHORTEST_SLEEP / 4);
    }
    return ranks->count > 1 || check_launcher(ranks, error);
}

/* Long enough for it to see what the ranks have written, and which have ended. */
static void wait_for_launcher(void) { nanosleep(&(struct timespec){.tv_nsec = 300000000}, NULL); }

void ranks_stop(Ranks *ranks, Status status) {
    if (ranks->launched) {
        MPI_Finalize();
        ranks->launched = false;
    }
    /* Once mpiexec has passed a signal on, it takes the exit status only of a rank that has ended
       while another still writes. Without this wait, before the message, it may report success. */
    if (status == STATUS_STOPPED && ranks->rank == 0 && ranks->count > 1) {
        wait_for_launcher();
    }
}

void ranks_abort(int status) {
    int started = 0;
    int finished = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    if (started && !finished) {
        wait_for_launcher();
        MPI_Abort(MPI_COMM_WORLD, status);
    }
}

/* MPICH spins while it waits, which starves the rank that it waits for if they share a core. A
   sleep serves better than sched_yield, which hands a whole time slice to any other busy program.
 */
static void pause_after(const Ranks *ranks, long polls) {
    long sleeps = polls - (ranks->crowded ? CROWDED_POLLS : PATIENT_POLLS);
    if (sleeps >= 0) {
        long length = SHORTEST_SLEEP + (ranks->crowded ? CROWDED_GROWTH : SLEEP_GROWTH) * sleeps;
        nanosleep(&(struct timespec){.tv_nsec = length < LONGEST_SLEEP ? length : LONGEST_SLEEP},
                  NULL);
    }
}

static void await(const Ranks *ranks, MPI_Request *request) {
    int done = 0;
    MPI_Request_get_status(*request, &done, MPI_STATUS_IGNORE);
    for (long polls = 0; !done; polls++) {
        pause_after(ranks, polls);
        MPI_Request_get_status(*request, &done, MPI_STATUS_IGNORE);
    }
    MPI_Wait(request, MPI_STATUS_IGNORE);
}

static void reduce(const Ranks *ranks, void *values, size_t count, MPI_Datatype type, MPI_Op op) {
    if (ranks->count > 1) {
        MPI_Request request;
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): MPI_IN_PLACE is MPICH's own cast. */
        MPI_Iallreduce(MPI_IN_PLACE, values, (int)count, type, op, MPI_COMM_WORLD, &request);
        await(ranks, &request);
    }
}

void ranks_min(const Ranks *ranks, double *values, size_t count) {
    reduce(ranks, values, count, MPI_DOUBLE, MPI_MIN);
}

void ranks_max(const Ranks *ranks, double *values, size_t count) {
    reduce(ranks, values, count, MPI_DOUBLE, MPI_MAX);
}

void ranks_add(const Ranks *ranks, double *values, size_t count) {
    reduce(ranks, values, count, MPI_DOUBLE, MPI_SUM);
}

void ranks_add_counts(const Ranks *ranks, uint64_t *counts, size_t count) {
    reduce(ranks, counts, count, MPI_UINT64_T, MPI_SUM);
}

void ranks_add_sums(const Ranks *ranks, Sum *sums, size_t count) {
    for (size_t i = 0; i < count; i++) {
        sum_carry(&sums[i]);
    }
    reduce(ranks, sums, count * (sizeof *sums / sizeof(int64_t)), MPI_INT64_T, MPI_SUM);
    for (size_t i = 0; i < count; i++) {
        sum_carry(&sums[i]);
    }
}

void ranks_broadcast(const Ranks *ranks, void *data, size_t bytes, int root) {
    if (ranks->count > 1) {
        MPI_Request request;
        MPI_Ibcast(data, (int)bytes, MPI_BYTE, root, MPI_COMM_WORLD, &request);
        await(ranks, &request);
    }
}

bool ranks_agree(const Ranks *ranks, Error *error) {
    double first = error->status == STATUS_DONE ? ranks->count : ranks->rank;
    ranks_min(ranks, &first, 1);
    if (first < ranks->count) {
        ranks_broadcast(ranks, error, sizeof *error, (int)first);
    }
    return error->status == STATUS_DONE;
}

void ranks_send(const Ranks *ranks, int to, const void *data, size_t bytes) {
    MPI_Request request;
    MPI_Isend(data, (int)bytes, MPI_BYTE, to, TAG_DIRECT, MPI_COMM_WORLD, &request);
    await(ranks, &request);
}

/* Appends one message, and returns its size. */
static size_t receive(const Ranks *ranks, int from, int tag, Bytes *into) {
    MPI_Status status;
    MPI_Request request;
    int arrived = 0;
    int bytes = 0;
    MPI_Iprobe(from, tag, MPI_COMM_WORLD, &arrived, &status);
    for (long polls = 0; !arrived; polls++) {
        pause_after(ranks, polls);
        MPI_Iprobe(from, tag, MPI_COMM_WORLD, &arrived, &status);
    }
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    void *room = bytes ? bytes_extend(into, (size_t)bytes) : NULL;
    MPI_Irecv(room, bytes, MPI_BYTE, from, tag, MPI_COMM_WORLD, &request);
    await(ranks, &request);
    return (size_t)bytes;
}

void ranks_receive(const Ranks *ranks, int from, Bytes *into) {
    into->count = 0;
    receive(ranks, from, TAG_DIRECT, into);
}

bool ranks_gather(const Ranks *ranks, Bytes *bytes) {
    if (ranks->rank > 0) {
        ranks_send(ranks, 0, bytes->items, bytes->count);
    }
    for (int rank = 1; ranks->rank == 0 && rank < ranks->count; rank++) {
        receive(ranks, rank, TAG_DIRECT, bytes);
    }
    return ranks->rank == 0;
}

void ranks_swap(const Ranks *ranks, Mail *mail, size_t count) {
    ARRAY(MPI_Request) sends = {0};
    for (size_t i = 0; i < count; i++) {
        const Bytes *out = &mail[i].out;
        for (size_t at = 0; at <= out->count; at += PIECE) {
            size_t size = out->count - at < PIECE ? out->count - at : PIECE;
            MPI_Isend(size ? out->items + at : NULL, (int)size, MPI_BYTE, mail[i].rank, TAG_SWAP,
                      MPI_COMM_WORLD, ARRAY_PUSH(sends));
        }
    }
    for (size_t i = 0; i < count; i++) {
        mail[i].in.count = 0;
        while (receive(ranks, mail[i].rank, TAG_SWAP, &mail[i].in) == PIECE) {
        }
    }
    for (size_t i = 0; i < sends.count; i++) {
        await(ranks, &sends.items[i]);
    }
    for (size_t i = 0; i < count; i++) {
        mail[i].out.count = 0;
    }
    free(sends.items);
}
