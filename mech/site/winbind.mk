noinst_LTLIBRARIES += mech/site/libwinbind.la
mech_site_libwinbind_la_SOURCES = mech/site/winbind.h
mech_site_libwinbind_la_CPPFLAGS = $(AM_CPPFLAGS) $(WINBIND_CFLAGS)

if HAVE_WINBIND
mech_site_libwinbind_la_SOURCES += \
	mech/site/winbind_cached.c \
	mech/site/winbind_client.c mech/site/winbind_client.h \
	mech/site/winbind_names.c \
	mech/site/winbind_verify.c
else
mech_site_libwinbind_la_SOURCES += mech/site/winbind_absent.c
endif
