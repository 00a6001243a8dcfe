/* What gss-mech-ntlm adds to the GSS-API. Everything here is a macro: there is nothing to link. */
#ifndef GSSAPI_MECH_NTLM_H
#define GSSAPI_MECH_NTLM_H

#include <gssapi/gssapi.h>

/*
 * Each OID is given as the bytes of its encoding. To use one:
 *
 *     gss_OID_desc ntlm = GSS_MECH_NTLM_OID_INIT(GSS_MECH_NTLM_OID);
 */
#define GSS_MECH_NTLM_OID_INIT(bytes)                                                              \
    {                                                                                              \
        sizeof(bytes) - 1, (char[])                                                                \
        {                                                                                          \
            bytes                                                                                  \
        }                                                                                          \
    }

/* The mechanism: 1.3.6.1.4.1.311.2.2.10. */
#define GSS_MECH_NTLM_OID "\x2b\x06\x01\x04\x01\x82\x37\x02\x02\x0a"

/*
 * Connectionless NTLM. An initiator requests this flag and gets an empty first token. Hosts give
 * an empty token to SPNEGO, so an acceptor passes this start token instead and gets the CHALLENGE.
 */
#define GSS_MECH_NTLM_DATAGRAM_FLAG 0x10000
#define GSS_MECH_NTLM_DATAGRAM_START "\x60\x0c\x06\x0a" GSS_MECH_NTLM_OID
#define GSS_MECH_NTLM_DATAGRAM_START_LENGTH 14

/* Keys for gss_acquire_cred_from. "password" works as well. */
#define GSS_MECH_NTLM_STORE_PASSWORD "ntlmssp_password"
#define GSS_MECH_NTLM_STORE_NT_HASH "ntlmssp_nthash" /* 32 hexadecimal digits */
#define GSS_MECH_NTLM_STORE_DOMAIN "ntlmssp_domain"
#define GSS_MECH_NTLM_STORE_USER_FILE "ntlmssp_keyfile"

/* For gss_get_name_attribute: a domain user's SIDs, separated by commas. */
#define GSS_MECH_NTLM_ATTRIBUTE_SIDS "urn:gssntlmssp:sids"

/* Under gss-ntlmssp's arc, 1.3.6.1.4.1.7165.655.1. Numbers are 32 bits, in host order. */
#define GSS_MECH_NTLM_NTLMSSP_ARC "\x2b\x06\x01\x04\x01\xb7\x7d\x85\x0f\x01"
/* Context option: the number of the next connectionless messages, in both directions. */
#define GSS_MECH_NTLM_SET_SEQUENCE_OID GSS_MECH_NTLM_NTLMSSP_ARC "\x01"
/* Context inquiry: one byte, 1 if SPNEGO must exchange a mechListMIC. */
#define GSS_MECH_NTLM_REQUIRE_MIC_OID GSS_MECH_NTLM_NTLMSSP_ARC "\x02"
/* Context option: 0 rewinds the sending key stream, 1 the receiving one. For SPNEGO alone. */
#define GSS_MECH_NTLM_RESET_CRYPTO_OID GSS_MECH_NTLM_NTLMSSP_ARC "\x03"
/* For gssspi_mech_invoke: the path of a trace file, or nothing to stop tracing. */
#define GSS_MECH_NTLM_DEBUG_OID GSS_MECH_NTLM_NTLMSSP_ARC "\x04"
/* Credential option: the NTLM flags to offer or grant, or nothing for the default. */
#define GSS_MECH_NTLM_NEGOTIATE_FLAGS_OID GSS_MECH_NTLM_NTLMSSP_ARC "\x05"

/* Under our arc, 1.2.840.113556.1.8000.2554.9377.26415.715.17244.34382.957919.12754362. */
#define GSS_MECH_NTLM_ARC                                                                          \
    "\x2a\x86\x48\x86\xf7\x14\x01\xbe\x40\x93\x7a\xc9"                                             \
    "\x21\x81\xce\x2f\x85\x4b\x81\x86\x5c\x82\x8c\x4e\xba\xbb\x5f\x86\x8a\xbb\x3a"
/* Context inquiries: what the client sent, in UTF-8. Empty if it sent none. */
#define GSS_MECH_NTLM_TARGET_NAME_OID GSS_MECH_NTLM_ARC "\x01"
#define GSS_MECH_NTLM_WORKSTATION_OID GSS_MECH_NTLM_ARC "\x02"
/* Credential option: the target name comes from an untrusted source. One zero byte undoes it. */
#define GSS_MECH_NTLM_UNVERIFIED_TARGET_OID GSS_MECH_NTLM_ARC "\x03"
/* SPNEGO credential option: a number of 32 bits that overrides spnego_max_token_size, or nothing.
 */
#define GSS_MECH_NTLM_SPNEGO_MAX_TOKEN_SIZE_OID GSS_MECH_NTLM_ARC "\x20"
/* Number 33 is the interposer's in ntlm-spnego.conf. This is NTLM's plain alias on Heimdal. */
#define GSS_MECH_NTLM_ALIAS_OID GSS_MECH_NTLM_ARC "\x22"

#endif
