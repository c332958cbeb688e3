// stile probe
PROGRAM Main VAR Level : INT; END_VAR END_PROGRAM
