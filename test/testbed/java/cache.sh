# Fetches pinned artifacts into CACHE.

fail() { echo "$*" >&2; exit 1; }

need() {
  for tool; do
    command -v "$tool" >/dev/null || fail "The Java testbed needs $tool. On Debian or Ubuntu:" \
      "apt-get install default-jdk-headless maven unzip curl procps openssl (Java 17 or later)."
  done
}

# cached NAME COMMAND...  Runs the command in an empty folder that then becomes CACHE/NAME, unless that exists.
cached() {
  local dir=$CACHE/$1 work
  [ ! -e "$dir/done" ] || return 0
  need java mvn unzip
  echo "Fetching $1 into $CACHE" >&2
  mkdir -p "$CACHE"
  work=$(mktemp -d "$dir.XXXXXX")
  (cd "$work" && "${@:2}" >&2) || { rm -rf "$work"; fail "Could not fetch $1 from Maven Central."; }
  chmod 755 "$work" && touch "$work/done"
  if [ -e "$dir/done" ]; then rm -rf "$work"; else rm -rf "$dir" && mv "$work" "$dir"; fi
}

maven() { mvn -q -B -Dstyle.color=never "$@"; }

# jars NAME GROUP:ARTIFACT:VERSION...  Fills CACHE/NAME/lib. Give a changed list a new name.
# An artifact whose name ends in -bom only pins versions.
jars() { cached "$1" copy_jars "${@:2}"; }

copy_jars() {
  local pins= needs= group artifact version coordinates
  for coordinates; do
    IFS=: read -r group artifact version <<<"$coordinates"
    local entry="<groupId>$group</groupId><artifactId>$artifact</artifactId><version>$version</version>"
    case $artifact in
      *-bom) pins+="<dependency>$entry<type>pom</type><scope>import</scope></dependency>" ;;
      *) needs+="<dependency>$entry</dependency>" ;;
    esac
  done
  echo "<project><modelVersion>4.0.0</modelVersion><groupId>testbed</groupId><artifactId>jars</artifactId>
    <version>1</version><dependencyManagement><dependencies>$pins</dependencies></dependencyManagement>
    <dependencies>$needs</dependencies></project>" >pom.xml
  maven dependency:copy-dependencies -DoutputDirectory=lib -DincludeScope=runtime
}
