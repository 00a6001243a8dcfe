bin_PROGRAMS += tools/gss-ntlm
tools_gss_ntlm_SOURCES = \
	tools/command.c tools/command.h \
	tools/decode.c tools/decode.h \
	tools/decode_find.c tools/decode_find.h \
	tools/decode_hex.c \
	tools/doctor.c tools/doctor.h \
	tools/doctor_login.c \
	tools/doctor_modules.c \
	tools/doctor_output.c \
	tools/doctor_settings.c \
	tools/doctor_users.c \
	tools/explain.c tools/explain.h \
	tools/explain_ntlm.c \
	tools/explain_spnego.c \
	tools/explain_values.c \
	tools/file_update.c tools/file_update.h \
	tools/main.c \
	tools/password.c tools/password.h \
	tools/printable.c tools/printable.h \
	tools/registration.c tools/registration.h \
	tools/report.c tools/report.h \
	tools/user.c tools/user.h \
	tools/user_apply.c \
	tools/user_edit.c tools/user_edit.h \
	tools/user_list.c \
	tools/user_text.c tools/user_text.h
tools_gss_ntlm_CPPFLAGS = $(AM_CPPFLAGS) $(MIT_CFLAGS) \
	-DMODULEDIR='"$(moduledir)"' -DPKGDATADIR='"$(pkgdatadir)"'
tools_gss_ntlm_LDADD = protocols/libprotocols.la spnego/libspnego.la $(core_libs)

# bash-completion loads the file that has the command's name.
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = tools/completion/gss-ntlm

include tools/helper.mk
include tools/try.mk
