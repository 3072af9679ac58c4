# Apache Kafka: one KRaft node.

fetch_kafka() {
  jars kafka org.apache.kafka:kafka_2.13:4.4.0 org.apache.kafka:kafka-tools:4.4.0 org.slf4j:slf4j-simple:1.7.36
}

address_kafka() { echo "$ADDRESS:9092"; }
ready_kafka() { listens 9092; }

run_kafka() {
  fetch_kafka
  local dir=$DATA/kafka
  mkdir -p "$dir"
  cat >"$dir/server.properties" <<END
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@$ADDRESS:9093
listeners=PLAINTEXT://$ADDRESS:9092,CONTROLLER://$ADDRESS:9093
controller.listener.names=CONTROLLER
log.dirs=$dir/data
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
group.initial.rebalance.delay.ms=0
END
  [ -d "$dir/data" ] || java ${JAVA_OPTS:-} -cp "$CACHE/kafka/lib/*" kafka.tools.StorageTool \
    format -t millracetestbed0000000 -c "$dir/server.properties"
  exec java -Xmx1g ${JAVA_OPTS:-} -cp "$CACHE/kafka/lib/*" kafka.Kafka "$dir/server.properties"
}

tool_kafka() {
  fetch_kafka
  exec java ${JAVA_OPTS:-} -Dorg.slf4j.simpleLogger.defaultLogLevel=warn -cp "$CACHE/kafka/lib/*" "$@"
}
