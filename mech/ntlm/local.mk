noinst_LTLIBRARIES += mech/ntlm/libntlm.la
mech_ntlm_libntlm_la_SOURCES = \
	mech/ntlm/authenticate.c \
	mech/ntlm/av_pairs.c mech/ntlm/av_pairs.h \
	mech/ntlm/challenge.c \
	mech/ntlm/claim.c mech/ntlm/claim.h \
	mech/ntlm/environment.h \
	mech/ntlm/flags.h \
	mech/ntlm/messages.h \
	mech/ntlm/negotiate.c \
	mech/ntlm/policy.c mech/ntlm/policy.h \
	mech/ntlm/wire.c mech/ntlm/wire.h
