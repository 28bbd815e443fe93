#include "pld/settings.h"

#include "core/memory.h"
#include "core/text.h"
#include "node/gnss_settings.h"

#include <stdio.h>
#include <stdlib.h>

/*
 * It costs an assured fix about 1% of its levels, and lets a coast with five satellites be
 * protected.
 */
#define COASTING_SHARE 0.3

/* Returns whether the section gives the key. */
static bool override(const struct cairn_section *section, const char *key, double *value)
{
    bool given = cairn_section_has(section, key);
    if (given)
        *value = cairn_section_number(section, key);
    return given;
}

static struct cairn_profile read_profile(const struct cairn_section *section)
{
    struct cairn_profile profile = *cairn_profile_find(cairn_section_text(section, "profile"));
    struct cairn_budget *budget = &profile.budget;
    double unmonitored_share =
        budget->unmonitored_risk / (budget->horizontal_risk + budget->vertical_risk);
    double false_alarm = 0;
    bool changed = override(section, "hal_m", &profile.hal_m);
    changed |= override(section, "val_m", &profile.val_m);
    changed |= override(section, "time_to_alert_s", &profile.time_to_alert_s);
    changed |= override(section, "horizontal_risk", &budget->horizontal_risk);
    changed |= override(section, "vertical_risk", &budget->vertical_risk);
    changed |= override(section, "risk_samples", &budget->samples);
    if (override(section, "false_alarm", &false_alarm))
        budget->horizontal_false_alarm = budget->vertical_false_alarm = false_alarm / 2;
    budget->unmonitored_risk =
        unmonitored_share * (budget->horizontal_risk + budget->vertical_risk);

    /* A changed profile must not pass under a standard's name. */
    if (changed)
        profile.name = "custom";
    return profile;
}

static struct cairn_error_model read_errors(const struct cairn_section *section)
{
    static const char *const SYSTEMS[CAIRN_RANGING_SYSTEMS] = {"gps", "glonass", "galileo",
                                                               "beidou", "qzss"};
    struct cairn_error_model errors = cairn_error_model_default();
    for (size_t system = 0; system < CAIRN_RANGING_SYSTEMS; system++) {
        struct cairn_constellation *c = &errors.constellations[system];
        const char *const suffixes[] = {"ura_m", "satellite_prior", "constellation_prior"};
        double *const values[] = {&c->ura_m, &c->satellite_prior, &c->whole_prior};
        for (size_t i = 0; i < CAIRN_COUNT(suffixes); i++) {
            char key[64];
            snprintf(key, sizeof key, "%s_%s", SYSTEMS[system], suffixes[i]);
            override(section, key, values[i]);
        }
    }
    return errors;
}

bool settings_read(struct settings *settings, const struct cairn_section *section,
                   struct cairn_error *error)
{
    *settings = (struct settings){
        .profile = read_profile(section),
        .errors = read_errors(section),
        .mask_rad = cairn_section_number(section, "mask_deg") * CAIRN_DEGREE,
        .use_sbas = cairn_section_flag(section, "sbas"),
        .sbas_prn = (int)cairn_section_number(section, "sbas_prn"),
        .correction_age = cairn_span(cairn_section_number(section, "correction_age_s")),
        .coast = cairn_span(cairn_section_number(section, "coast_s")),
    };
    struct cairn_budget *budget = &settings->profile.budget;
    int method =
        cairn_text_choice("mhss raim envelope gbas", cairn_section_text(section, "method"));
    settings->gbas = method > CAIRN_METHOD_ENVELOPE;
    budget->method = settings->gbas ? CAIRN_METHOD_SEPARATION : (enum cairn_method)method;
    double most_faults = budget->method == CAIRN_METHOD_ENVELOPE ? 1 : 0;
    override(section, "most_faults", &most_faults);
    budget->most_faults = (size_t)most_faults;
    if (!cairn_section_flag(section, "exclusion") || budget->method == CAIRN_METHOD_ENVELOPE)
        budget->exclusion_share = 0;
    if (settings->coast && !cairn_section_has(section, "transmitters"))
        budget->coasting_share = COASTING_SHARE;

    if (cairn_section_has(section, "sector"))
        settings->sectors = CAIRN_NEW(struct cairn_mask);
    return !settings->sectors || cairn_section_sectors(section, settings->sectors, error);
}

void settings_release(struct settings *settings)
{
    free(settings->sectors);
}
