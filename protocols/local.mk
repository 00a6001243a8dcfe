protocolsincludedir = $(includedir)/gss-ntlm
protocolsinclude_HEADERS =

# The code is a convenience library too, so that tests can reach what is not exported.
noinst_LTLIBRARIES += protocols/libprotocols.la
protocols_libprotocols_la_SOURCES = \
	protocols/base64.c protocols/base64.h \
	protocols/gss_status.c protocols/gss_status.h
protocols_libprotocols_la_CPPFLAGS = $(AM_CPPFLAGS) $(MIT_CFLAGS) $(GNUTLS_CFLAGS)
protocols_libprotocols_la_LIBADD = $(MIT_LIBS) $(NETTLE_LIBS) $(GNUTLS_LIBS)

include protocols/imap/local.mk
include protocols/sip/local.mk

lib_LTLIBRARIES += protocols/libgss-ntlm-protocols.la
protocols_libgss_ntlm_protocols_la_SOURCES =
protocols_libgss_ntlm_protocols_la_LIBADD = protocols/libprotocols.la base/libbase.la
protocols_libgss_ntlm_protocols_la_LDFLAGS = $(AM_LDFLAGS) -version-info 0:0:0 -no-undefined \
	-Wl,--version-script=$(srcdir)/protocols/exports.map
EXTRA_protocols_libgss_ntlm_protocols_la_DEPENDENCIES = protocols/exports.map

pkgconfigdir = $(libdir)/pkgconfig
nodist_pkgconfig_DATA = protocols/gss-ntlm-protocols.pc
protocols/gss-ntlm-protocols.pc: protocols/gss-ntlm-protocols.pc.in Makefile
	$(substitute)

CLEANFILES += protocols/gss-ntlm-protocols.pc
EXTRA_DIST += protocols/exports.map protocols/gss-ntlm-protocols.pc.in
