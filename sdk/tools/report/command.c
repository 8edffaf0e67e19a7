/* `scree report`. */
#include "cli/command.h"
#include "report/report.h"

#include <stdio.h>
#include <string.h>

static bool report(const Arguments *arguments, Error *error) {
    const char *first = arguments->operands.items[0];
    const char *slash = *first && first[strlen(first) - 1] == '/' ? "" : "/";
    const char *out = argument(arguments, "out");
    char *path = out ? copy_text(out) : format_text("%s%sreport.html", first, slash);
    bool written = write_report(arguments->operands.items, arguments->operands.count, path,
                                argument(arguments, "force"), error);
    if (written) {
        printf("Open the report in a browser: %s\n", path);
    }
    free(path);
    return written;
}

static const Option options[] = {
    {"out", "FILE", "where the page goes; by default report.html in the first DIR", false},
    {"force", NULL, "replace FILE, whatever it holds", false},
    {0},
};

const Command report_command = {
    .name = "report",
    .operands = "DIR...",
    .least = 1,
    .most = SIZE_MAX,
    .summary = "show a run, or compare runs, in a web page",
    .details = "Writes one HTML file that works offline, with the frames, plots, totals and config "
               "of a run.\nGiven several folders or a sweep's, it also plots their results against "
               "the settings "
               "that differ.",
    .options = options,
    .run = report,
};
