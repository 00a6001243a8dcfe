/* NEGOTIATE_MESSAGE (MS-NLMP 2.2.1.1). */
#include "mech/ntlm/wire.h"

enum {
    FLAGS_ONLY_SIZE = 16, /* the oldest clients stop after the flags */
    FIXED_SIZE = 32
};

/* Without its flag a field must be ignored, whatever it holds. */
static struct bytes read_supplied(struct wire_reader *wire, bool supplied, const char *field)
{
    if (supplied)
        return wire_read_field(wire, field);
    read_le64(&wire->in, field);
    return NO_BYTES;
}

enum err ntlm_negotiate_decode(struct bytes token, struct ntlm_negotiate *message)
{
    struct wire_reader wire = wire_begin(token, NTLM_NEGOTIATE_MESSAGE, FIXED_SIZE);
    uint32_t flags = read_le32(&wire.in, "NegotiateFlags");

    *message = (struct ntlm_negotiate){ .flags = flags };
    if (token.size != FLAGS_ONLY_SIZE) {
        message->domain = read_supplied(&wire, has_any(flags, NTLM_DOMAIN_SUPPLIED), "DomainName");
        message->workstation =
            read_supplied(&wire, has_any(flags, NTLM_WORKSTATION_SUPPLIED), "Workstation");
    }
    if (has_any(flags, NTLM_VERSION))
        message->version = wire_read_if_present(&wire, NTLM_VERSION_SIZE, "Version");
    return wire_check(&wire, "bad NTLM NEGOTIATE");
}

enum err ntlm_negotiate_encode(const struct ntlm_negotiate *message, struct buffer *token)
{
    struct builder out = wire_start(NTLM_NEGOTIATE_MESSAGE);

    put_le32(&out, message->flags);
    size_t domain = wire_reserve_field(&out);
    size_t workstation = wire_reserve_field(&out);
    wire_put_version(&out, message->flags, message->version);

    wire_put_payload(&out, domain, message->domain);
    wire_put_payload(&out, workstation, message->workstation);
    return builder_finish(&out, token);
}
