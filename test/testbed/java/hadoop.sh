# Three HDFS clusters, each with one DataNode, and a gateway.
#   hdfs         one NameNode. The superuser is whoever started it.
#   hdfs-ha      two NameNodes, nn1 and nn2, which both start as standbys.
#   hdfs-secure  Kerberos and HTTPS only. The superuser is hdfs.
#   httpfs       a gateway to hdfs.
# hadoop-tool talks to hdfs, or to the one that CLUSTER names: ha or secure.

hadoop_jars() { jars hadoop org.apache.hadoop:hadoop-{hdfs,hdfs-client,common}:3.5.0; }
# HttpFS 3.5.0 is not on Maven Central.
httpfs_jars() { jars hadoop-httpfs org.apache.hadoop:hadoop-{hdfs-httpfs,hdfs,hdfs-client,common}:3.4.1; }
kdc_jars() { jars hadoop-kdc org.apache.hadoop:hadoop-minikdc:3.5.0; }
fetch_hadoop() { hadoop_jars; httpfs_jars; kdc_jars; }

members_hdfs() {
  case $INSTANCE in
    ha) echo namenode-ha1 namenode-ha2 datanode-ha ;;
    secure) echo kdc namenode-secure datanode-secure ;;
    *) echo namenode datanode ;;
  esac
}

# hadoop_port PORT [INSTANCE]  Moves one of Hadoop's usual ports to the instance's own range.
hadoop_port() {
  case ${2-$INSTANCE} in
    ha | ha1) echo $(($1 + 10100)) ;;
    ha2) echo $(($1 + 10200)) ;;
    secure) echo $(($1 + 10300)) ;;
    *) echo "$1" ;;
  esac
}
hadoop_url() { echo "http$([ "$INSTANCE" != secure ] || echo s)://$ADDRESS:$(hadoop_port "$@")"; }

address_hdfs() { if [ "$INSTANCE" = ha ]; then echo "$(hadoop_url 9870 ha1),$(hadoop_url 9870 ha2)"; else hadoop_url 9870; fi; }
address_namenode() { hadoop_url 9870; }
address_datanode() { hadoop_url 9864; }
address_httpfs() { echo "http://$ADDRESS:14000"; }
address_kdc() { echo "$ADDRESS:18088"; }

namenode_state() { http_get --insecure "$1/jmx?qry=Hadoop:service=NameNode,name=FSNamesystemState" | tr -d ' \n'; }
ready_namenode() { namenode_state "$(address_namenode)" | grep FSState && listens "$(hadoop_port 8020)"; }
ready_datanode() {
  listens "$(hadoop_port 9864)" || return
  for url in $(address_hdfs | tr , ' '); do
    namenode_state "$url" | grep '"FSState":"Operational"' | grep '"NumLiveDataNodes":[1-9]' || return
  done
}
ready_httpfs() { http_get "$(address_httpfs)/webhdfs/v1/?op=GETHOMEDIRECTORY&user.name=probe"; }
ready_kdc() { listens 18088 && [ -e "$DATA/kdc/keytab" ] && [ -e "$DATA/kdc/server.p12" ]; }

hadoop_xml() { # FILE NAME VALUE...
  { echo '<configuration>' && printf '<property><name>%s</name><value>%s</value></property>\n' "${@:2}" && echo '</configuration>'; } \
    >"$1.$$" && mv "$1.$$" "$1"
}

# Writes the cluster's configuration into the folder `conf`, and sets `hadoop` to the command that runs a class with it.
hadoop_config() {
  hadoop_jars
  local cluster=${INSTANCE%[12]} flags=() node
  conf=$DATA/hadoop${cluster:+-$cluster}
  mkdir -p "$conf"/webapps/{hdfs,datanode,static} # the jars lack the web pages, but the folders must exist
  printf '%s\n' log4j.rootLogger=INFO,out log4j.appender.out=org.apache.log4j.ConsoleAppender \
    log4j.appender.out.Target=System.err log4j.appender.out.layout=org.apache.log4j.SimpleLayout \
    >"$conf/log4j.properties"
  local settings=(
    hadoop.tmp.dir "$conf/data\${node}" dfs.replication 1 dfs.namenode.safemode.extension 0 dfs.heartbeat.interval 1
    dfs.ls.limit 50
    dfs.datanode.address "$ADDRESS:$(hadoop_port 9866 "$cluster")"
    dfs.datanode.ipc.address "$ADDRESS:$(hadoop_port 9867 "$cluster")"
    # On loopback a DataNode seems to come from 127.0.0.1, whatever it listens on, so all must go by its name.
    dfs.datanode.hostname "$ADDRESS" dfs.namenode.datanode.registration.ip-hostname-check false
    dfs.client.use.datanode.hostname true dfs.datanode.use.datanode.hostname true
    "hadoop.proxyuser.$(id -un).hosts" '*' "hadoop.proxyuser.$(id -un).groups" '*'
    hadoop.security.group.mapping org.apache.hadoop.security.ShellBasedUnixGroupsMapping
    hadoop.user.group.static.mapping.overrides 'logs=logs;probe=probe'
  )
  if [ "$cluster" = ha ]; then
    settings+=(
      fs.defaultFS hdfs://ha dfs.nameservices ha dfs.ha.namenodes.ha nn1,nn2 dfs.namenode.shared.edits.dir "file://$conf/edits"
      dfs.nameservice.id ha dfs.ha.namenode.id 'nn${node}'
      dfs.client.failover.proxy.provider.ha org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider
    )
    for node in 1 2; do
      settings+=(dfs.namenode.rpc-address.ha.nn$node "$ADDRESS:$(hadoop_port 8020 ha$node)")
      settings+=(dfs.namenode.http-address.ha.nn$node "$ADDRESS:$(hadoop_port 9870 ha$node)")
    done
  else
    settings+=(fs.defaultFS "hdfs://$ADDRESS:$(hadoop_port 8020)")
  fi
  if [ "$cluster" = secure ]; then
    until ready_kdc; do sleep 0.5; done
    flags=("-Djava.security.krb5.conf=$DATA/kdc/client.conf")
    hadoop_xml "$conf/ssl-server.xml" ssl.server.keystore.location "$DATA/kdc/server.p12" \
      ssl.server.keystore.type pkcs12 ssl.server.keystore.password testbed
    settings+=(
      hadoop.security.authentication kerberos dfs.block.access.token.enable true dfs.data.transfer.protection authentication
      dfs.http.policy HTTPS_ONLY dfs.namenode.https-address "$ADDRESS:$(hadoop_port 9870)"
      dfs.datanode.https.address "$ADDRESS:$(hadoop_port 9864)"
      dfs.namenode.kerberos.principal hdfs/testbed@EXAMPLE.COM dfs.namenode.keytab.file "$DATA/kdc/keytab"
      dfs.datanode.kerberos.principal hdfs/testbed@EXAMPLE.COM dfs.datanode.keytab.file "$DATA/kdc/keytab"
      hadoop.http.authentication.type kerberos hadoop.http.authentication.kerberos.endpoint.whitelist /jmx
      hadoop.http.authentication.kerberos.principal HTTP/testbed@EXAMPLE.COM
      hadoop.http.authentication.kerberos.keytab "$DATA/kdc/keytab"
    )
  else
    settings+=(dfs.datanode.http.address "$ADDRESS:$(hadoop_port 9864 "$cluster")")
    [ "$cluster" = ha ] || settings+=(dfs.namenode.http-address "$ADDRESS:9870")
  fi
  hadoop_xml "$conf/core-site.xml" "${settings[@]}"
  [ -L "$conf/hdfs-site.xml" ] || ln -s core-site.xml "$conf/hdfs-site.xml" || true
  hadoop=(java -Xmx512m ${JAVA_OPTS:-} "${flags[@]}" "-Dnode=${INSTANCE#"$cluster"}"
    --add-opens java.base/java.lang=ALL-UNNAMED -cp "$conf:$CACHE/hadoop/lib/*")
}

run_namenode() {
  hadoop_config
  local class=org.apache.hadoop.hdfs.server.namenode.NameNode
  if [ "$INSTANCE" = ha2 ]; then
    until [ -e "$conf/formatted" ]; do sleep 0.5; done
  elif [ ! -e "$conf/formatted" ]; then
    "${hadoop[@]}" $class -format -force
    [ "$INSTANCE" != ha1 ] || cp -r "$conf/data1" "$conf/data2"
    touch "$conf/formatted"
  fi
  exec "${hadoop[@]}" $class
}

run_datanode() { hadoop_config; exec "${hadoop[@]}" org.apache.hadoop.hdfs.server.datanode.DataNode; }

run_httpfs() {
  httpfs_jars
  hadoop_config
  local dir=$DATA/httpfs
  mkdir -p "$dir"
  echo testbed >"$dir/httpfs-signature.secret"
  cp "$conf/log4j.properties" "$dir/httpfs-log4j.properties"
  hadoop_xml "$dir/httpfs-site.xml" httpfs.http.hostname "$ADDRESS" httpfs.hadoop.config.dir "$conf"
  exec java -Xmx256m ${JAVA_OPTS:-} -Dhttpfs.{home,config,log,temp}.dir="$dir" -Dnode= \
    --add-opens java.base/java.lang=ALL-UNNAMED \
    -cp "$dir:$conf:$CACHE/hadoop-httpfs/lib/*" org.apache.hadoop.fs.http.server.HttpFSServerWebServer
}

# The Kerberos server. Its folder also gets the keytab, and the certificate of hdfs-secure as ca.pem.
run_kdc() {
  need openssl
  kdc_jars
  local dir=$DATA/kdc
  rm -rf "$dir" && mkdir -p "$dir" && cd "$dir"
  openssl req -x509 -newkey rsa:2048 -nodes -days 30 -subj /CN=testbed -addext "subjectAltName=IP:$ADDRESS" \
    -keyout key.pem -out ca.pem
  openssl pkcs12 -export -in ca.pem -inkey key.pem -passout pass:testbed -out server.p12
  printf '%s\n' "kdc.bind.address=$ADDRESS" kdc.port=18088 >kdc.properties
  printf '%s\n' '[libdefaults]' 'default_realm = EXAMPLE.COM' 'udp_preference_limit = 1' \
    '[realms]' 'EXAMPLE.COM = {' "kdc = $(address_kdc)" '}' >client.conf
  exec java -Xmx128m ${JAVA_OPTS:-} -cp "$CACHE/hadoop-kdc/lib/*" org.apache.hadoop.minikdc.MiniKdc \
    "$dir" kdc.properties "$dir/keytab" hdfs/testbed HTTP/testbed
}

tool_hadoop() {
  INSTANCE=${CLUSTER:-}
  hadoop_config
  exec "${hadoop[@]}" "$@"
}
