#include "cairn/console.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define STEPS_BETWEEN_LOOKS 256

static void wipe_progress(struct console *console)
{
    if (console->progress_shown)
        fputs("\r\033[K", stderr);
    console->progress_shown = false;
}

static void write_log(void *context, enum cairn_level level, const char *line)
{
    struct console *console = context;
    struct cairn_log plain = cairn_log_to_stderr("cairn");
    console->warned |= level == CAIRN_WARNING;
    console->failed |= level == CAIRN_ERROR;
    wipe_progress(console);
    if (!console->quiet || level != CAIRN_INFO)
        plain.write(plain.context, level, line);
}

struct cairn_log console_log(struct console *console)
{
    return (struct cairn_log){write_log, console};
}

void console_play(struct console *console, struct cairn_batch *batch)
{
    bool show = !console->quiet && isatty(STDERR_FILENO) && !isatty(STDOUT_FILENO);
    time_t shown_at = time(NULL);
    for (unsigned steps = 1; !ferror(stdout) && cairn_batch_step(batch); steps++)
        if (show && steps % STEPS_BETWEEN_LOOKS == 0 && time(NULL) != shown_at) {
            shown_at = time(NULL);
            console->progress_shown = true;
            fprintf(stderr, "\r\033[Kcairn: at %s", cairn_time_text(cairn_batch_now(batch)).text);
        }
    wipe_progress(console);
}
