#include "gnss-refd/location.h"
#include "core/rounding.h"

#define SAME_POSITION_M 0.1

struct location location_of(struct cairn_node *node, const struct cairn_section *section)
{
    struct location location = {.node = node, .name = cairn_section_name(section)};
    struct cairn_vec3 ecef_m = {0, 0, 0};
    location.surveyed = location.known = cairn_section_place(section, &ecef_m);
    location.antenna = cairn_frame_at(ecef_m);
    return location;
}

void location_update(struct location *location, const struct cairn_epoch *epoch,
                     const struct cairn_positioning *from, struct cairn_fix *scratch)
{
    struct cairn_vec3 stated_m = epoch->stated_ecef_m;
    bool as_stated = epoch->has_stated_position &&
                     cairn_vec3_distance(stated_m, location->antenna.origin_m) < SAME_POSITION_M;
    if (!location->surveyed && epoch->has_stated_position && !as_stated) {
        location->known = as_stated = true;
        location->antenna = cairn_frame_at(stated_m);
        location->survey = (struct cairn_survey){0};
        cairn_log(
            cairn_node_log(location->node), CAIRN_WARNING,
            "%s: no surveyed position is given, so the input's own is used (%.3f %.3f %.3f); such "
            "positions are often metres off, and protection levels are widened for that",
            location->name, stated_m.x, stated_m.y, stated_m.z);
    }
    location->survey.stated = as_stated && epoch->stated_roughly;
    if (location->known)
        cairn_survey_update(&location->survey, from, &location->antenna, scratch);
}

/* An error in the station's position goes whole into every rover's, and no rover can detect it. */
void location_judge(const struct location *location, struct cairn_corrections *corrections)
{
    const struct cairn_survey *survey = &location->survey;
    struct cairn_alarm alarm = {location->name, CAIRN_ALARM(STATION_POSITION), location->name};
    struct cairn_vec3 offset_m = survey->offset_m;
    bool gross = survey->disagrees && cairn_vec3_norm(offset_m) > CAIRN_SURVEY_GROSS_M;

    if (!location->known)
        cairn_alarm_raise(location->node, alarm, corrections->time,
                          "the station's position is not known: give its ecef or position");
    else if (survey->disagrees)
        cairn_alarm_raise(
            location->node, alarm, corrections->time,
            "the station's position disagrees with its own observations, which put the "
            "antenna %.1f m away (%.1f east, %.1f north, %.1f up); %s",
            cairn_vec3_norm(offset_m), offset_m.x, offset_m.y, offset_m.z,
            gross ? "its corrections are withheld"
                  : "rovers will be off by as much, and their protection levels are widened");
    else
        cairn_alarm_clear(location->node, alarm, corrections->time);

    if (survey->disagrees || !location->surveyed)
        corrections->doubt = cairn_survey_doubt(survey);
    if (gross || (!location->surveyed && !survey->fixes))
        for (size_t i = 0; i < corrections->count; i++)
            if (corrections->sats[i].usable)
                cairn_correction_withhold(&corrections->sats[i], CAIRN_WITHHELD_STATION_POSITION);
}

bool location_trusted(const struct location *location)
{
    return location->surveyed && !location->survey.disagrees;
}

void location_summarise(const struct location *location)
{
    struct cairn_vec3 offset_m = location->survey.offset_m;
    if (location->survey.fixes)
        cairn_log(cairn_node_log(location->node), CAIRN_INFO,
                  "station %s: its own fixes average %.1f m east, %.1f north and %.1f up from its "
                  "position",
                  location->name, cairn_rounded(offset_m.x, 10), cairn_rounded(offset_m.y, 10),
                  cairn_rounded(offset_m.z, 10));
}
