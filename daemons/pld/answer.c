#include "pld/answer.h"

#include "core/rounding.h"
#include "node/fields.h"
#include "node/gnss_messages.h"

void answer_none(struct answer *answer, Cairn__V1__Integrity__Reason reason)
{
    answer->status = STATUS(UNAVAILABLE);
    answer->mode = MODE(NO_FIX);
    answer->method = METHOD(NO_METHOD);
    answer->reason = reason;
    answer->protection = (struct cairn_protection){
        .hpl_m = NAN, .vpl_m = NAN, .emt_m = NAN, .accuracy_m = {NAN, NAN, NAN}};
    answer->correction_age_s = answer->coasted_s = NAN;
    answer->count = 0;
}

void answer_adopt(struct answer *answer, Cairn__V1__Integrity__Mode mode,
                  const struct cairn_frame *frame, const struct cairn_protection *protection,
                  const struct cairn_profile *profile)
{
    static const Cairn__V1__Integrity__Method METHODS[] = {[CAIRN_METHOD_SEPARATION] = METHOD(MHSS),
                                                           [CAIRN_METHOD_RESIDUAL] = METHOD(RAIM),
                                                           [CAIRN_METHOD_ENVELOPE] =
                                                               METHOD(ENVELOPE)};
    answer->mode = mode;
    answer->method = METHODS[profile->budget.method];
    answer->frame = cairn_frame_at(
        cairn_vec3_add(frame->origin_m, cairn_frame_to_ecef(frame, protection->shift_m)));
    answer->protection = *protection;
    answer_judge(answer, profile);
}

bool answer_has_levels(const struct answer *answer)
{
    return answer->protection.verdict == CAIRN_VERDICT_PROTECTED;
}

void answer_judge(struct answer *answer, const struct cairn_profile *profile)
{
    const struct cairn_protection *protection = &answer->protection;
    answer->status = STATUS(UNAVAILABLE);
    if (protection->verdict == CAIRN_VERDICT_FAULT) {
        answer->status = STATUS(ALERT);
        answer->reason = REASON(FAULT_DETECTED);
    } else if (protection->verdict == CAIRN_VERDICT_UNMONITORED) {
        answer->reason = REASON(UNMONITORED_RISK);
    } else if (protection->verdict != CAIRN_VERDICT_PROTECTED) {
        answer->reason = REASON(NO_SOLUTION);
    } else if (!cairn_profile_allows(profile, protection->hpl_m, protection->vpl_m)) {
        answer->reason = REASON(BEYOND_LIMIT);
    } else {
        answer->status = STATUS(OK);
        answer->reason = REASON(NONE);
    }
}

static void encode_fix(Cairn__V1__Integrity *out, const struct answer *fix,
                       struct cairn_arena *arena)
{
    /* To a tenth of a millimetre. */
    struct cairn_vec3 p = fix->frame.origin_m;
    CAIRN_SET_VEC3(out, ecef_m,
                   ((struct cairn_vec3){cairn_rounded(p.x, 1e4), cairn_rounded(p.y, 1e4),
                                        cairn_rounded(p.z, 1e4)}),
                   arena);
    CAIRN_SET(out, latitude_deg, cairn_rounded(fix->frame.place.latitude_rad / CAIRN_DEGREE, 1e9));
    CAIRN_SET(out, longitude_deg,
              cairn_rounded(fix->frame.place.longitude_rad / CAIRN_DEGREE, 1e9));
    CAIRN_SET(out, height_m, cairn_rounded(fix->frame.place.height_m, 1e4));

    out->used = CAIRN_LIST(arena, fix->count);
    out->excluded = CAIRN_LIST(arena, fix->count);
    for (const struct member *member = fix->members; member < fix->members + fix->count; member++) {
        char *name = member->name ? (char *)member->name : cairn_sat_encode(member->sat, arena);
        *(member->excluded ? &out->excluded[out->n_excluded++] : &out->used[out->n_used++]) = name;
        out->dual_frequency_count += member->dual && !member->excluded;
    }
}

static void encode_protection(Cairn__V1__Integrity *out, const struct cairn_protection *protection)
{
    CAIRN_SET(out, hpl_m, cairn_rounded_up(protection->hpl_m));
    CAIRN_SET(out, vpl_m, cairn_rounded_up(protection->vpl_m));
    CAIRN_SET(out, emt_m, cairn_rounded_up(protection->emt_m));
    CAIRN_SET(out, horizontal_sigma_m,
              cairn_rounded_up(
                  hypot(protection->accuracy_m[CAIRN_EAST], protection->accuracy_m[CAIRN_NORTH])));
    CAIRN_SET(out, vertical_sigma_m, cairn_rounded_up(protection->accuracy_m[CAIRN_UP]));
    out->fault_modes = (uint32_t)protection->modes;
    out->test_ratio = cairn_rounded_up(protection->test_ratio);
}

Cairn__V1__Integrity *answer_encode(const struct answer *answer,
                                    const struct cairn_profile *profile, cairn_time valid_until,
                                    struct cairn_arena *arena)
{
    Cairn__V1__Integrity *out = CAIRN_MESSAGE(arena, Integrity, INTEGRITY);
    out->status = answer->status;
    out->mode = answer->mode;
    out->reason = answer->reason;
    out->valid_until_gps_ns = valid_until;
    out->method = answer->method;
    encode_protection(out, &answer->protection);
    out->profile = (char *)profile->name;
    CAIRN_SET(out, hal_m, profile->hal_m);
    CAIRN_SET(out, val_m, profile->val_m);
    CAIRN_SET(out, correction_age_s, answer->correction_age_s);
    CAIRN_SET(out, coasted_s, answer->coasted_s);
    if (answer->mode != MODE(NO_FIX))
        encode_fix(out, answer, arena);
    return out;
}
