# Elasticsearch and OpenSearch, from their makers' test distributions, which hold the core modules only.

ELASTICSEARCH=8.19.21 ELASTICSEARCH_7=7.17.29 OPENSEARCH=2.19.6

fetch_search() {
  search_zip elasticsearch $ELASTICSEARCH
  search_zip elasticsearch $ELASTICSEARCH_7
  search_zip opensearch $OPENSEARCH
}

search_zip() { cached "$1-$2" unpack_search "$@"; }

unpack_search() { # PRODUCT VERSION
  maven dependency:copy "-Dartifact=org.$1.distribution.integ-test-zip:$1:$2:zip" -DoutputDirectory=. &&
    unzip -q "$1-$2.zip" && mv "$1-$2"/* . && rm -r "$1-$2" "$1-$2.zip"
}

address_opensearch() { echo "http://$ADDRESS:9201"; }
address_elasticsearch() {
  case $INSTANCE in
    7) echo "http://$ADDRESS:9202" ;;
    secure) echo "https://$ADDRESS:9203" ;;
    *) echo "http://$ADDRESS:9200" ;;
  esac
}

search_is_up() { http_get "$1/_cluster/health?wait_for_status=yellow&timeout=1s" "${@:2}"; }
ready_elasticsearch() {
  local tls=$DATA/elasticsearch-secure/config/tls account=()
  [ "$INSTANCE" != secure ] || account=(--user admin:testbed --cacert "$tls.crt" --cert "$tls.crt" --key "$tls.key")
  search_is_up "$(address_elasticsearch)" "${account[@]}"
}
ready_opensearch() { search_is_up "$(address_opensearch)"; }

run_opensearch() { search_home opensearch $OPENSEARCH; search opensearch 9201; }
run_elasticsearch() {
  case $INSTANCE in
    '') search_home elasticsearch $ELASTICSEARCH; search elasticsearch 9200 'xpack.security.enabled: false' ;;
    7) search_home elasticsearch $ELASTICSEARCH_7; search elasticsearch 9202 ;;
    secure) search_home elasticsearch $ELASTICSEARCH; secure_search ;;
    *) fail "There is no server called elasticsearch-$INSTANCE." ;;
  esac
}

# A server writes inside its own folder, so each runs from a copy.
search_home() { # PRODUCT VERSION
  local dir=$DATA/$1${INSTANCE:+-$INSTANCE}
  search_zip "$1" "$2"
  [ -d "$dir" ] || cp -r "$CACHE/$1-$2" "$dir"
  cd "$dir"
  JAVA_HOME=$(java -XshowSettings:properties -version 2>&1 | sed -n 's/^ *java.home = //p')
  export {ES,OPENSEARCH}_JAVA_HOME="$JAVA_HOME" {ES,OPENSEARCH}_JAVA_OPTS="-Xms768m -Xmx768m ${JAVA_OPTS:-}"
}

# Mutual TLS, passwords, and requests of at most 1 MB. One certificate is the server's, the client's and the authority.
secure_search() {
  need openssl
  [ -e config/tls.crt ] || openssl req -x509 -newkey rsa:2048 -nodes -days 3650 -subj /CN=testbed \
    -addext "subjectAltName=IP:$ADDRESS" -keyout config/tls.key -out config/tls.crt
  # The bcrypt hash of "testbed".
  printf '%s:$2a$10$YQ58/OWPcLttfH.833PS2uCU5enePWUbxZ3tWVE9XWR9JojLY2Esm\n' admin writer >config/users
  printf '%s\n' superuser:admin writer:writer >config/users_roles
  search elasticsearch 9203 'http.max_content_length: 1mb' 'resource.reload.interval.high: 500ms' \
    'xpack.security.enabled: true' 'xpack.security.http.ssl.'{'enabled: true','client_authentication: required'} \
    'xpack.security.http.ssl.'{'key: tls.key','certificate: tls.crt','certificate_authorities: tls.crt'}
}

# Neither product runs as root, so root runs it as nobody, who must be able to reach STATE.
search() { # PRODUCT PORT SETTING...
  local as=()
  printf '%s\n' "network.host: $ADDRESS" "http.port: $2" "transport.port: $(($2 + 100))" \
    'discovery.type: single-node' 'cluster.routing.allocation.disk.threshold_enabled: false' "${@:3}" \
    >"config/$1.yml"
  if [ "$(id -u)" = 0 ]; then
    chown -R nobody .
    as=(setpriv --reuid nobody --regid nogroup --clear-groups)
  fi
  exec "${as[@]}" "bin/$1"
}
