include mech/ntlm/local.mk
