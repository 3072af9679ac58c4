# Starts and stops servers in the background. Each is a process group, led by `java-server supervise`.
# With OWNER set to a process id, the servers that are started end when that process does.

PIDS=$STATE/pids LOGS=$STATE/logs

listens() { (exec 3<>"/dev/tcp/$ADDRESS/$1") 2>/dev/null; }
http_get() { curl --silent --fail --noproxy '*' --max-time 10 "$@"; }

# The variable that points at a developer's own server: MILLRACE_TEST_ELASTICSEARCH_7 for elasticsearch-7.
variable_of() { echo "MILLRACE_TEST_$1" | tr 'a-z-' 'A-Z_'; }
external() { printenv "$(variable_of "$1")" | grep .; }

members() {
  for name; do
    if external "$name" >/dev/null; then continue; fi
    if has members "$name"; then call members "$name"; else echo "$name"; fi
  done
}

# A saved id counts only while it is still that server's: an old one may be another program's by now.
pid_of() {
  local pid
  read -r pid _ 2>/dev/null <"$PIDS/$1" && [[ $(ps -ww -o args= -p "$pid") = *" supervise $1 $STATE" ]] && echo "$pid"
}

running() { for file in "$PIDS"/*; do if pid_of "${file##*/}" >/dev/null; then echo "${file##*/}"; fi; done; }

group_lives() { ps -A -o pgid= -o stat= | awk -v group="$1" '$1 == group && $2 !~ /^Z/ { n++ } END { exit !n }'; }

command_supervise() {
  trap '' HUP
  "$SELF" "$1" &
  local server=$!
  trap '' TERM
  if [ -n "${OWNER:-}" ]; then
    while kill -0 $server 2>/dev/null; do
      kill -0 "$OWNER" 2>/dev/null || kill -KILL -- -$$
      sleep 0.5
    done
  fi
  wait $server
}

launch() {
  has run "$1" || call run "$1"
  if pid_of "$1" >/dev/null; then return; fi
  if call ready "$1" &>/dev/null; then
    fail "Something else serves at $(call address "$1"). Stop it, choose another ADDRESS, or see docs/testing.md."
  fi
  set -m
  # The quick compiler alone halves the time to start. Set JAVA_OPTS, even to nothing, for full speed later on.
  JAVA_OPTS=${JAVA_OPTS--XX:TieredStopAtLevel=1} "$SELF" supervise "$1" "$STATE" </dev/null >>"$LOGS/$1.log" 2>&1 &
  set +m
  echo "$! ${OWNER:-}" >"$PIDS/$1"
}

await() {
  local deadline=$((SECONDS + ${START_TIMEOUT:-600})) pid
  read -r pid _ <"$PIDS/$1"
  until call ready "$1" &>/dev/null; do
    if ! group_lives "$pid" || ((SECONDS > deadline)); then
      end KILL "$1"
      tail -n 30 "$LOGS/$1.log" >&2
      fail "$1 did not start. Its log is $LOGS/$1.log."
    fi
    sleep 0.5
  done
}

end() { # SIGNAL NAME...
  local name pid pids= deadline=$((SECONDS + 60))
  for name in "${@:2}"; do
    if pid=$(pid_of "$name"); then kill "-$1" -- "-$pid" && pids+=" $pid"; fi
  done
  for pid in $pids; do
    while group_lives "$pid"; do
      ((SECONDS < deadline)) || kill -KILL -- "-$pid" || true
      sleep 0.2
    done
  done
}

refuse_external() {
  for name; do
    if external "$name" >/dev/null; then fail "The testbed cannot stop your own $name. Unset $(variable_of "$name")."; fi
  done
}

command_start() {
  local names name
  names=$(members "$@")
  [ -n "$names" ] || return 0
  need java curl ps
  mkdir -p "$PIDS" "$LOGS"
  for name in $names; do launch "$name"; done
  for name in $names; do await "$name"; done
}

command_stop() { refuse_external "$@"; if (($#)); then end TERM $(members "$@"); else end TERM $(running); fi; }
command_kill() { refuse_external "$@"; end KILL $(members "$@"); }
command_restart() { command_stop "${@:?name a server}"; command_start "$@"; }
command_clean() { end KILL $(running); rm -rf "$DATA" "$PIDS" "$LOGS"; }
command_status() { for name in $(running); do echo "$name $(pid_of "$name") $(call address "$name")"; done; }
command_address() { for name; do external "$name" || call address "$name"; done; }

# Ends the named servers, or all, if OWNER started them. After all, it deletes the data if no other server runs.
command_release() {
  local name owned=
  for name in $(if (($#)); then members "$@"; else ls "$PIDS" 2>/dev/null; fi); do
    if grep -qs " ${OWNER:?}\$" "$PIDS/$name"; then owned+=" $name"; fi
  done
  [ -n "$owned" ] || return 0
  end KILL $owned
  (($#)) || [ -n "$(running)" ] || rm -rf "$DATA" "$PIDS"
}
