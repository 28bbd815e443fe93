#include "node/duties.h"

#include "core/memory.h"
#include "core/text.h"

#include <string.h>

static const struct duty {
    const char *daemon;
    const char *kinds; /* of the sections that it serves; NULL: any that has an input */
} DUTIES[] = {
    {"sensord", NULL},     {"ionod", "station"},     {"gnss-refd", "station"},
    {"pld", "rover"},      {"radar-biasd", "radar"}, {"fusiond", "walker vehicle"},
    {"recordd", "record"},
};

static bool has_work(const struct cairn_site *site, const struct duty *duty)
{
    CAIRN_EACH_SECTION (section, site, NULL)
        if (duty->kinds ? cairn_text_choice(duty->kinds, cairn_section_kind(section)) >= 0
                        : cairn_section_has(section, "input"))
            return true;
    return false;
}

bool cairn_site_needs(const struct cairn_site *site, const char *daemon)
{
    for (size_t i = 0; i < CAIRN_COUNT(DUTIES); i++)
        if (strcmp(DUTIES[i].daemon, daemon) == 0)
            return has_work(site, &DUTIES[i]);
    return false;
}

const char *cairn_needed_daemon(const struct cairn_site *site, size_t index)
{
    for (size_t i = 0; i < CAIRN_COUNT(DUTIES); i++)
        if (has_work(site, &DUTIES[i]) && index-- == 0)
            return DUTIES[i].daemon;
    return NULL;
}
