/* NTLM's three messages (MS-NLMP 2.2.1) and its signature (2.2.2.9). */
#include <stdlib.h>

#include "base/oem.h"
#include "mech/ntlm/messages.h"
#include "mech/ntlm/policy.h"
#include "tools/explain.h"

enum {
    SIGNATURE_SIZE = 16,
    SIGNATURE_VERSION = 1
};

static void report_name(struct explanation *explanation, const char *key, struct bytes name,
                        uint32_t flags)
{
    struct builder utf8 = builder_new(SIZE_MAX);

    if (has_any(flags, NTLM_UNICODE)) {
        report_utf16(&explanation->report, key, name);
        return;
    }
    put_utf8_from_oem(&utf8, name, explanation->oem_codepage);
    report_text(&explanation->report, key, utf8.error == OK ? builder_view(&utf8) : name);
    builder_free(&utf8);
}

static void report_version(struct report *report, struct bytes version)
{
    struct reader in = reader_new(version);
    unsigned major = read_u8(&in, "ProductMajorVersion");
    unsigned minor = read_u8(&in, "ProductMinorVersion");
    unsigned build = read_le16(&in, "ProductBuild");

    read_bytes(&in, 3, "Reserved");
    unsigned revision = read_u8(&in, "NTLMRevisionCurrent");
    if (!reader_ok(&in))
        return;
    report_words(report, "version", "%u.%u.%u", major, minor, build);
    report_number(report, "ntlm_revision", revision);
}

/* Each weakness is what the module would refuse under a policy that forbids only that. */
static void explain_flags(struct explanation *explanation, uint32_t flags)
{
    const struct ntlm_policy long_keys = { .require_128bit = true };
    const struct ntlm_policy modern_signing = { .lm_compat_level = 3 };

    report_ntlm_flags(&explanation->report, flags);
    explanation->warnings[WARN_WEAK_KEYS] = policy_check_strength(&long_keys, flags, "") != OK;
    explanation->warnings[WARN_WEAK_SIGNING] =
        policy_check_strength(&modern_signing, flags, "") != OK;
}

static enum err explain_negotiate(struct explanation *explanation, struct bytes token)
{
    struct ntlm_negotiate message;
    enum err err = ntlm_negotiate_decode(token, &message);

    if (err != OK)
        return err;
    explain_flags(explanation, message.flags);
    if (has_any(message.flags, NTLM_DOMAIN_SUPPLIED))
        report_name(explanation, "domain", message.domain, NTLM_OEM);
    if (has_any(message.flags, NTLM_WORKSTATION_SUPPLIED))
        report_name(explanation, "workstation", message.workstation, NTLM_OEM);
    report_version(&explanation->report, message.version);
    return OK;
}

static enum err explain_challenge(struct explanation *explanation, struct bytes token)
{
    struct report *report = &explanation->report;
    struct ntlm_challenge message;
    enum err err = ntlm_challenge_decode(token, &message);

    if (err != OK)
        return err;
    explain_flags(explanation, message.flags);
    report_name(explanation, "target_name", message.target_name, message.flags);
    report_hex(report, "server_challenge", bytes_of_nonce(&message.server_challenge));
    report_version(report, message.version);
    report_av_pairs(report, message.pairs.list);
    explanation->warnings[WARN_NO_TIMESTAMP] = !message.pairs.present[AV_TIMESTAMP];
    return OK;
}

static void explain_response(struct explanation *explanation,
                             const struct ntlm_authenticate *message)
{
    struct report *report = &explanation->report;
    enum ntlm_response_kind kind = message->kind;

    report_words(report, "response", "%s", ntlm_response_name(kind));
    report_hex(report, "lm_response", message->lm_response);
    if (kind == NTLM_RESPONSE_V2) {
        report_hex(report, "nt_proof", bytes_head(message->nt_response, KEY_SIZE));
        report_time(report, "timestamp", message->v2.timestamp);
        report_hex(report, "client_challenge", bytes_of_nonce(&message->v2.client_challenge));
        report_av_pairs(report, message->v2.pairs.list);
    } else {
        report_hex(report, "nt_response", message->nt_response);
    }

    explanation->has_ntlm_mic = message->mic.size > 0;
    explanation->warnings[WARN_LM] = kind == NTLM_RESPONSE_LM;
    explanation->warnings[WARN_NTLMV1] =
        kind == NTLM_RESPONSE_V1 || kind == NTLM_RESPONSE_V1_EXTENDED;
    explanation->warnings[WARN_ANONYMOUS] = kind == NTLM_RESPONSE_ANONYMOUS;
    explanation->warnings[WARN_NO_MIC] = kind != NTLM_RESPONSE_ANONYMOUS && message->mic.size == 0;
}

/* An acceptor refuses a name that is not text, so the token is broken although it decodes. */
static enum err check_name(struct bytes token, const char *field, struct bytes name,
                           struct ntlm_charset charset)
{
    char what[80];
    char *text = NULL;

    if (name.size == 0)
        return OK;
    snprintf(what, sizeof(what), "bad NTLM AUTHENTICATE: %s at offset %td", field,
             name.data - token.data);

    enum err err = ntlm_text_decode(name, charset, what, &text);
    free(text);
    return err;
}

static enum err explain_authenticate(struct explanation *explanation, struct bytes token)
{
    struct report *report = &explanation->report;
    struct ntlm_authenticate message;
    enum err err = ntlm_authenticate_decode(token, &message);

    if (err != OK)
        return err;
    explain_flags(explanation, message.flags);
    report_name(explanation, "domain", message.domain, message.flags);
    report_name(explanation, "user", message.user, message.flags);
    report_name(explanation, "workstation", message.workstation, message.flags);
    report_version(report, message.version);
    explain_response(explanation, &message);
    if (message.encrypted_key.size > 0)
        report_hex(report, "encrypted_session_key", message.encrypted_key);
    if (message.mic.size > 0)
        report_hex(report, "mic", message.mic);

    struct ntlm_charset charset = { message.flags, explanation->oem_codepage };
    err = check_name(token, "DomainName", message.domain, charset);
    if (err == OK)
        err = check_name(token, "UserName", message.user, charset);
    return err != OK ? err : check_name(token, "Workstation", message.workstation, charset);
}

static enum err refuse_header(struct bytes token)
{
    struct reader in = reader_new(token);

    read_constant(&in, BYTES_OF_ARRAY("NTLMSSP"), "Signature");
    size_t start = in.position;
    read_le32(&in, "MessageType");
    reader_fail_at(&in, start, "MessageType", "is not 1, 2 or 3");
    return reader_check(&in, ERR_BAD_TOKEN, "neither an NTLM message nor an SPNEGO token");
}

enum err explain_ntlm(struct explanation *explanation, struct bytes token)
{
    static const struct {
        const char *name;
        enum err (*explain)(struct explanation *explanation, struct bytes token);
    } types[] = {
        [NTLM_NOT_A_MESSAGE] = { "unknown", NULL },
        [NTLM_NEGOTIATE_MESSAGE] = { "NTLM NEGOTIATE", explain_negotiate },
        [NTLM_CHALLENGE_MESSAGE] = { "NTLM CHALLENGE", explain_challenge },
        [NTLM_AUTHENTICATE_MESSAGE] = { "NTLM AUTHENTICATE", explain_authenticate },
    };
    enum ntlm_message_type type = ntlm_message_type(token);

    report_words(&explanation->report, "type", "%s", types[type].name);
    report_number(&explanation->report, "size", token.size);
    if (type == NTLM_NOT_A_MESSAGE)
        return refuse_header(token);
    return types[type].explain(explanation, token);
}

bool is_ntlm_signature(struct bytes token)
{
    return token.size == SIGNATURE_SIZE && load_le32(token.data) == SIGNATURE_VERSION;
}

/* Without extended session security the number is encrypted, which the token cannot show. */
void explain_signature(struct report *report, struct bytes token)
{
    struct reader in = reader_new(token);

    read_le32(&in, "Version");
    report_hex(report, "checksum", read_bytes(&in, 8, "Checksum"));
    report_number(report, "sequence_number", read_le32(&in, "SeqNum"));
}
