#include "protocols/sip/agent.h"

#include <stdio.h>

#include "base/text.h"

bool sip_is_local_fault(enum err error)
{
    return error == ERR_NO_MEMORY || error == ERR_NO_RANDOM;
}

sip_result sip_conclude(gss_ntlm_sip *sip, sip_result result, enum err why)
{
    snprintf(sip->reason, sizeof(sip->reason), "%s", error_message(why));
    /* Kerberos puts names from a stranger's ticket in its messages. */
    for (char *next = sip->reason; *next != '\0'; next++) {
        if ((uint8_t)*next < ' ' || *next == 0x7f)
            *next = '?';
    }
    return sip_is_local_fault(why) ? GSS_NTLM_SIP_ERROR : result;
}

sip_result sip_conclude_with(gss_ntlm_sip *sip, sip_result result, struct builder *out)
{
    put_u8(out, '\0');

    enum err error = builder_finish(out, &sip->outcome.output);

    return error == OK ? result : sip_conclude(sip, GSS_NTLM_SIP_ERROR, error);
}

sip_result sip_conclude_edited(const struct sip_exchange *exchange, struct builder *added,
                               struct sip_edit edit)
{
    struct builder out = builder_new(SIP_MAX_OUTPUT);

    edit.added = builder_view(added);
    builder_fail(&out, added->error);
    sip_put_edited(&out, &exchange->fields.message, edit);
    builder_free(added);
    return sip_conclude_with(exchange->sip, GSS_NTLM_SIP_OK, &out);
}

enum err sip_set_item(gss_ntlm_sip *sip, enum gss_ntlm_sip_item item, const char *text)
{
    return text_duplicate(&sip->outcome.items[item], text);
}

enum err sip_set_address_item(gss_ntlm_sip *sip, enum gss_ntlm_sip_item item, struct bytes uri)
{
    if (!sip_present(uri))
        return sip_set_item(sip, item, NULL);
    return sip_address_of_record(uri, &sip->outcome.items[item]);
}

void sip_put_excuse(struct builder *out, const struct sip_scheme *scheme, enum err error)
{
    if (sip_is_local_fault(error))
        builder_fail(out, error);
    sip_put_format(out, "; %s: %s", scheme->name, error_message(error));
}

enum err sip_fail_with_excuses(struct builder *excuses, const char *summary)
{
    put_u8(excuses, '\0');

    enum err error = excuses->error;

    if (error == OK)
        error = failure(ERR_NO_CREDENTIAL, "%s%s", summary, (const char *)excuses->data);
    builder_free(excuses);
    return error;
}
