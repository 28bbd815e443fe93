/* A calibration as JSON. The format is described in docs/monitors.md. */
#ifndef CAIRN_MONITOR_CALIBRATION_FILE_H
#define CAIRN_MONITOR_CALIBRATION_FILE_H

#include "core/error.h"
#include "monitor/thresholds.h"

#define CAIRN_CALIBRATION_VERSION 1

/* The text, to free(). */
char *cairn_calibration_format(const struct cairn_calibration *calibration, const char *station);

/* An error names the file. */
bool cairn_calibration_load(const char *path, struct cairn_calibration *calibration,
                            struct cairn_error *error);

/* "code", or a monitor's name. */
const char *cairn_calibrated_name(unsigned quantity);

#endif
