noinst_LTLIBRARIES += mech/ntlm/libntlm.la
mech_ntlm_libntlm_la_SOURCES = \
	mech/ntlm/acceptor_challenge.c \
	mech/ntlm/acceptor_verify.c \
	mech/ntlm/answer.c mech/ntlm/answer.h \
	mech/ntlm/authenticate.c \
	mech/ntlm/av_pairs.c mech/ntlm/av_pairs.h \
	mech/ntlm/challenge.c \
	mech/ntlm/claim.c mech/ntlm/claim.h \
	mech/ntlm/context.c mech/ntlm/context.h \
	mech/ntlm/delegate.c \
	mech/ntlm/environment.h \
	mech/ntlm/export.c mech/ntlm/export.h \
	mech/ntlm/flags.h \
	mech/ntlm/handshake.c mech/ntlm/handshake.h \
	mech/ntlm/initiator.c \
	mech/ntlm/messages.h \
	mech/ntlm/negotiate.c \
	mech/ntlm/policy.c mech/ntlm/policy.h \
	mech/ntlm/session.c mech/ntlm/session.h \
	mech/ntlm/wire.c mech/ntlm/wire.h
