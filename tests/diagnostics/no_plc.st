// stile ctl status --state
