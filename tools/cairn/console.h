/* Standard error while a site is processed: the log, and on a terminal a line of progress. */
#ifndef CAIRN_TOOL_CONSOLE_H
#define CAIRN_TOOL_CONSOLE_H

#include "node/batch.h"

struct console {
    bool quiet; /* only warnings and errors */
    bool progress_shown;
    bool warned, failed; /* a warning, or an error, has been logged */
};

struct cairn_log console_log(struct console *console);

/* Plays the batch to its end, or until standard output fails. */
void console_play(struct console *console, struct cairn_batch *batch);

#endif
