noinst_LTLIBRARIES += mech/site/libsite.la
mech_site_libsite_la_SOURCES = \
	mech/site/accounts.c mech/site/accounts.h \
	mech/site/clock.h \
	mech/site/file_cache.c mech/site/file_cache.h \
	mech/site/lock.c mech/site/lock.h \
	mech/site/log.c mech/site/log.h \
	mech/site/machine.c mech/site/machine.h \
	mech/site/passwd.c mech/site/passwd.h \
	mech/site/random.c mech/site/random.h \
	mech/site/setting_table.c mech/site/setting_table.h \
	mech/site/settings.c mech/site/settings.h \
	mech/site/settings_file.c \
	mech/site/site.c mech/site/site.h \
	mech/site/user_file.c mech/site/user_file.h \
	mech/site/user_line.c mech/site/user_line.h \
	mech/site/user_name.c mech/site/user_name.h
mech_site_libsite_la_LIBADD = mech/site/libwinbind.la

include mech/site/winbind.mk
