# HDFS: one NameNode and one DataNode. The superuser is whoever started them.

fetch_hadoop() { jars hadoop org.apache.hadoop:hadoop-{hdfs,hdfs-client,common}:3.5.0; }

members_hdfs() { echo namenode datanode; }
address_hdfs() { address_namenode; }
address_namenode() { echo "http://$ADDRESS:9870"; }
address_datanode() { echo "http://$ADDRESS:9864"; }

namenode_state() { http_get "$(address_namenode)/jmx?qry=Hadoop:service=NameNode,name=FSNamesystemState"; }
ready_namenode() { namenode_state | grep FSState && listens 8020; }
ready_datanode() {
  listens 9864 && namenode_state | tr -d ' \n' | grep '"FSState":"Operational"' | grep '"NumLiveDataNodes":[1-9]'
}

hadoop_config() {
  fetch_hadoop
  local dir=$DATA/hadoop
  mkdir -p "$dir"/webapps/{hdfs,datanode,static} # the jars lack the web pages, but the folders must exist
  printf '%s\n' log4j.rootLogger=INFO,out log4j.appender.out=org.apache.log4j.ConsoleAppender \
    log4j.appender.out.Target=System.err log4j.appender.out.layout=org.apache.log4j.SimpleLayout \
    >"$dir/log4j.properties"
  {
    echo '<configuration>'
    printf '<property><name>%s</name><value>%s</value></property>\n' \
      fs.defaultFS "hdfs://$ADDRESS:8020" hadoop.tmp.dir "$dir/data" \
      dfs.replication 1 dfs.namenode.safemode.extension 0 \
      dfs.namenode.http-address "$ADDRESS:9870" dfs.datanode.http.address "$ADDRESS:9864" \
      dfs.datanode.address "$ADDRESS:9866" dfs.datanode.ipc.address "$ADDRESS:9867" \
      dfs.datanode.hostname "$ADDRESS" dfs.namenode.datanode.registration.ip-hostname-check false
    echo '</configuration>'
  } >"$dir/$$.xml" && mv "$dir/$$.xml" "$dir/core-site.xml"
  [ -L "$dir/hdfs-site.xml" ] || ln -s core-site.xml "$dir/hdfs-site.xml" || true
  hadoop=(java -Xmx512m ${JAVA_OPTS:-} --add-opens java.base/java.lang=ALL-UNNAMED -cp "$dir:$CACHE/hadoop/lib/*")
}

run_namenode() {
  hadoop_config
  local class=org.apache.hadoop.hdfs.server.namenode.NameNode
  [ -d "$DATA/hadoop/data/dfs/name" ] || "${hadoop[@]}" $class -format -nonInteractive
  exec "${hadoop[@]}" $class
}

run_datanode() { hadoop_config; exec "${hadoop[@]}" org.apache.hadoop.hdfs.server.datanode.DataNode; }

tool_hadoop() { hadoop_config; exec "${hadoop[@]}" "$@"; }
