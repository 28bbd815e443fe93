#include "pld/share.h"

static size_t count_watched(const struct cairn_site *site)
{
    size_t count = 0;
    CAIRN_EACH_SECTION (section, site, "rover")
        count += cairn_section_flag(section, "separation");
    return count;
}

/* A rover would be called clear of all the others, when it had been compared with only some. */
static bool give_up_separation(struct cairn_site *site, const struct cairn_log *log,
                               struct cairn_error *error)
{
    CAIRN_EACH_SECTION (section, site, "rover") {
        if (!cairn_section_flag(section, "separation"))
            continue;
        if (cairn_section_has(section, "separation")) {
            cairn_error_set(error, "to watch separation, one daemon must serve every such rover");
            return cairn_section_blame(section, "separation", 0, error);
        }
        if (!cairn_section_set((struct cairn_section *)section, "separation", "no", 0, error))
            return false;
    }
    cairn_log(log, CAIRN_WARNING,
              "separation is not watched, because other rovers are served elsewhere");
    return true;
}

bool share_take(struct cairn_site *site, const struct cairn_live_options *options,
                struct cairn_error *error)
{
    size_t all = count_watched(site);
    if (!cairn_site_restrict(site, options->only, error))
        return false;
    size_t own = count_watched(site);
    return !own || own == all || give_up_separation(site, &options->log, error);
}
