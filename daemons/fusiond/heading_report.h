/* A vehicle's heading integrity messages, and the alarms of its heading monitors. */
#ifndef CAIRN_FUSIOND_HEADING_REPORT_H
#define CAIRN_FUSIOND_HEADING_REPORT_H

#include "fusion/alignment.h"
#include "node/node.h"

struct heading_report;

struct heading_report *heading_report_create(struct cairn_node *node,
                                             const struct cairn_section *section,
                                             const struct cairn_heading_test *test);
void heading_report_destroy(struct heading_report *report);

double heading_report_limit_deg(const struct heading_report *report);

/*
 * Publishes if it is `due`, or a source has been dropped; but not before a source has been heard.
 */
void heading_report_update(struct heading_report *report, const struct cairn_alignment *present,
                           bool due);

void heading_report_nothing(struct heading_report *report, cairn_time time, const char *reason);

#endif
