/* `scree movie`: a run's pictures go down a pipe to ffmpeg. */
#include "cli/command.h"
#include "report/report.h"
#include "run/folder.h"
#include "run/lone_file.h"
#include "system/path.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#define EVEN_SIDES "crop=trunc(iw/2)*2:trunc(ih/2)*2,format=yuv420p"

typedef struct {
    const char *extension, *format, *filter;
} Container;

static const Container containers[] = {
    {".mp4", "mp4", EVEN_SIDES},
    {".webm", "webm", EVEN_SIDES},
    {".gif", "gif", "split[a][b];[a]palettegen[p];[b][p]paletteuse"},
};

static const Container *container_for(const char *path, Error *error) {
    const char *extension = strrchr(path_base(path), '.');
    for (size_t i = 0; extension && i < COUNT_OF(containers); i++) {
        if (strcasecmp(extension, containers[i].extension) == 0) {
            return &containers[i];
        }
    }
    fail_at(error, (Where){path, 0}, "a movie's name must end in .mp4, .webm or .gif");
    return NULL;
}

/* NULL after the last. */
static gzFile open_picture(const char *folder, size_t index) {
    char *path = format_text("%s/%06zu.png.gz", folder, index);
    gzFile packed = gzopen(path, "rbe");
    path[strlen(path) - strlen(".gz")] = '\0';
    gzFile file = packed ? packed : gzopen(path, "rbe");
    free(path);
    return file;
}

/* Returns how many. It stops early if ffmpeg has, which says why. */
static size_t send_pictures(const char *folder, FILE *pipe) {
    char buffer[1 << 16];
    size_t count = 0;
    for (gzFile file; !ferror(pipe) && (file = open_picture(folder, count)); count++) {
        for (int size; (size = gzread(file, buffer, sizeof buffer)) > 0;) {
            fwrite(buffer, 1, (size_t)size, pipe);
        }
        gzclose(file);
    }
    return count;
}

static size_t encode(const char *folder, const Container *container, int rate, const char *path,
                     Error *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return fail(error, STATUS_FAILED, "cannot make a pipe: %s", strerror(errno));
    }
    char *frame_rate = format_text("%d", rate);
    char *target = format_text("file:%s", path);
    const char *words[] = {"ffmpeg",     "-v",
                           "error",      "-xerror",
                           "-f",         "image2pipe",
                           "-c:v",       "png",
                           "-framerate", frame_rate,
                           "-i",         "pipe:0",
                           "-vf",        container->filter,
                           "-f",         container->format,
                           "-y",         target,
                           NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    pid_t process = 0;
    int cause = posix_spawnp(&process, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    free(frame_rate);
    free(target);
    close(ends[0]);
    signal(SIGPIPE, SIG_IGN);
    FILE *pipe = fdopen(ends[1], "w");
    if (!pipe) {
        out_of_memory(BUFSIZ);
    }
    size_t count = cause == 0 ? send_pictures(folder, pipe) : 0;
    bool is_sent = !ferror(pipe);
    is_sent &= fclose(pipe) == 0;
    int status = 0;
    if (cause != 0) {
        fail(error, STATUS_FAILED, "cannot start ffmpeg: %s; on Debian, apt-get install ffmpeg",
             strerror(cause));
    } else if (waitpid(process, &status, 0) != process || status != 0 || !is_sent) {
        fail(error, STATUS_FAILED, "ffmpeg could not make a movie of the pictures in %s", folder);
    }
    return count;
}

static bool movie(const Arguments *arguments, Error *error) {
    const char *run = arguments->operands.items[0];
    const char *out = argument(arguments, "out");
    const char *frames = argument(arguments, "frames");
    char *folder = format_text("%s/%s", run, frames ? frames : "frames");
    char *path = out ? copy_text(out) : format_text("%s/movie.mp4", run);
    const Container *container = container_for(path, error);
    gzFile first = open_picture(folder, 0);
    if (first) {
        gzclose(first);
    } else {
        fail_at(error, (Where){folder, 0},
                "it holds no 000000.png; run with the output {type: png}, or name its folder with "
                "--frames");
    }
    int64_t rate = 25;
    PendingFile pending;
    if (container && first && argument_count(arguments, "rate", "[1, 100]", &rate, error) &&
        check_apart_from_run(run, path, error) &&
        lone_file_check(path, (const char *[]){NULL},
                        argument(arguments, "force") || lone_file_is_stamped(path), error) &&
        pending_open(&pending, path, WRITE_WHOLE, NULL, error)) {
        size_t count = encode(folder, container, (int)rate, pending.scratch, error);
        if (pending_close(&pending, error)) {
            lone_file_stamp(path);
            printf("%s has %zu frames, and lasts %.3g s\n", path, count,
                   (double)count / (double)rate);
        }
    }
    free(path);
    free(folder);
    return error->status == STATUS_DONE;
}

static const Option options[] = {
    {"out", "FILE", "an .mp4, .webm or .gif; by default movie.mp4 in DIR", false},
    {"rate", "N", "frames a second; by default 25", false},
    {"frames", "FOLDER", "the png output's `folder`; by default frames", false},
    {"force", NULL, "replace FILE, whatever it holds", false},
    {0},
};

const Command movie_command = {
    .name = "movie",
    .operands = "DIR",
    .least = 1,
    .most = 1,
    .summary = "join a run's pictures into a movie",
    .details = "Joins the frames that a run's png output drew into a movie. It needs ffmpeg.",
    .options = options,
    .run = movie,
};
