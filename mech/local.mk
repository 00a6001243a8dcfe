include mech/ntlm/local.mk
include mech/site/local.mk

# All that is the same for every host. The command and the unit tests link it too.
core_libs = mech/site/libsite.la mech/ntlm/libntlm.la crypto/libcrypto.la base/libbase.la

# Compiled once for each host, against its headers.
entry_sources = \
	mech/gss/context.c mech/gss/context.h \
	mech/gss/context_calls.c \
	mech/gss/context_options.c \
	mech/gss/credential.c mech/gss/credential.h \
	mech/gss/credential_calls.c \
	mech/gss/entry.h \
	mech/gss/establish.c \
	mech/gss/local_name.c \
	mech/gss/mechanism.c \
	mech/gss/name.c mech/gss/name.h \
	mech/gss/name_calls.c \
	mech/gss/name_export.c \
	mech/gss/oids.c mech/gss/oids.h \
	mech/gss/protect.c \
	mech/gss/protect_iov.c \
	mech/gss/status.c mech/gss/status.h \
	mech/gss/values.c mech/gss/values.h \
	mech/host/host.h

moduledir = $(libdir)/gss
# nodelete: the module leaves fork handlers and thread keys behind, so it must stay mapped.
module_ldflags = $(HARDENING_LDFLAGS) -module -avoid-version -shared -Wl,-z,nodelete \
	-Wl,-Bsymbolic

noinst_LTLIBRARIES += mech/libmit.la
mech_libmit_la_SOURCES = $(entry_sources) mech/host/mit.c
mech_libmit_la_CPPFLAGS = $(AM_CPPFLAGS) $(MIT_CFLAGS)

module_LTLIBRARIES = mech/mech_ntlm.la
mech_mech_ntlm_la_SOURCES =
mech_mech_ntlm_la_LIBADD = mech/libmit.la spnego/libinterposer.la spnego/libspnego.la $(core_libs)
mech_mech_ntlm_la_LDFLAGS = $(module_ldflags) -Wl,$(srcdir)/mech/host/mit.ld
EXTRA_mech_mech_ntlm_la_DEPENDENCIES = mech/host/mit.ld

registrationdir = $(sysconfdir)/gss/mech.d
nodist_registration_DATA = mech.d/ntlm.conf
mech.d/ntlm.conf: mech.d/ntlm.conf.in Makefile
	$(substitute)

CLEANFILES += mech.d/ntlm.conf
EXTRA_DIST += mech/host/mit.ld mech.d/ntlm.conf.in

include mech/host/heimdal.mk
