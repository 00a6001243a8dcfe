include mech/ntlm/local.mk
include mech/site/winbind.mk
