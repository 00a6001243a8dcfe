# Two modules, because Heimdal does not tell a module which mechanism a call is meant for. Neither
# links Heimdal's library, which is loaded before them.
if HAVE_HEIMDAL
heimdal_cppflags = -DHOST_HEIMDAL $(HEIMDAL_CFLAGS)
heimdal_sources = \
	mech/host/heimdal.c mech/host/heimdal.h \
	mech/host/heimdal_takeover.c \
	mech/host/heimdal_types.h

module_LTLIBRARIES += mech/mech_ntlm_heimdal.la
mech_mech_ntlm_heimdal_la_SOURCES = $(entry_sources) $(heimdal_sources) mech/host/heimdal_ntlm.c
mech_mech_ntlm_heimdal_la_CPPFLAGS = $(AM_CPPFLAGS) $(heimdal_cppflags)
mech_mech_ntlm_heimdal_la_LIBADD = spnego/libspnego.la $(core_libs)
mech_mech_ntlm_heimdal_la_LDFLAGS = $(module_ldflags) -Wl,$(srcdir)/mech/host/heimdal_ntlm.ld
EXTRA_mech_mech_ntlm_heimdal_la_DEPENDENCIES = mech/host/heimdal_ntlm.ld

module_LTLIBRARIES += mech/mech_spnego_heimdal.la
mech_mech_spnego_heimdal_la_SOURCES = $(spnego_entry_sources) $(heimdal_sources) \
	mech/gss/oids.c mech/gss/status.c mech/gss/values.c mech/host/heimdal_spnego.c
mech_mech_spnego_heimdal_la_CPPFLAGS = $(AM_CPPFLAGS) $(heimdal_cppflags)
mech_mech_spnego_heimdal_la_LIBADD = spnego/libspnego.la $(core_libs)
mech_mech_spnego_heimdal_la_LDFLAGS = $(module_ldflags) -Wl,$(srcdir)/mech/host/heimdal_spnego.ld
EXTRA_mech_mech_spnego_heimdal_la_DEPENDENCIES = mech/host/heimdal_spnego.ld

heimdallinesdir = $(pkgdatadir)
nodist_heimdallines_DATA = mech.d/heimdal.mech
endif

mech.d/heimdal.mech: mech.d/heimdal.mech.in Makefile
	$(substitute)

CLEANFILES += mech.d/heimdal.mech
EXTRA_DIST += mech.d/heimdal.mech.in mech/host/heimdal_ntlm.ld mech/host/heimdal_spnego.ld
