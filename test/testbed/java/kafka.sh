# Apache Kafka, as KRaft nodes that are each broker and controller.
#   kafka           one node
#   kafka-cluster   kafka-1, kafka-2 and kafka-3, with three replicas of which two must be in step
#   kafka-secure    one node with TLS on 19092, mutual TLS on 19094, and SASL on 19095 (with TLS) and 19096 (without).
#                   The user is `logs`, the password `testbed`, and the PEM files are in $DATA/kafka-secure/tls.

fetch_kafka() {
  jars kafka org.apache.kafka:kafka_2.13:4.4.0 org.apache.kafka:kafka-tools:4.4.0 org.slf4j:slf4j-simple:1.7.36
}

# A node's controller listens on the next port.
kafka_port() {
  case $1 in
    '') echo 9092 ;;
    secure) echo 19092 ;;
    [123]) echo "191${1}2" ;;
    *) fail "There is no server called kafka-$1." ;;
  esac
}

members_kafka() { if [ "$INSTANCE" = cluster ]; then echo kafka-{1,2,3}; else echo "kafka${INSTANCE:+-$INSTANCE}"; fi; }
ready_kafka() { listens "$(kafka_port "$INSTANCE")"; }

address_kafka() {
  if [ "$INSTANCE" = cluster ]; then echo "$ADDRESS":191{1,2,3}2 | tr ' ' ,; else echo "$ADDRESS:$(kafka_port "$INSTANCE")"; fi
}

run_kafka() {
  fetch_kafka
  local dir=$DATA/kafka${INSTANCE:+-$INSTANCE} port node=1 replicas=1 voters heap=1g users=()
  port=$(kafka_port "$INSTANCE")
  voters=1@$ADDRESS:$((port + 1))
  if [[ $INSTANCE = [123] ]]; then
    node=$INSTANCE replicas=3 heap=512m voters=1@$ADDRESS:19113,2@$ADDRESS:19123,3@$ADDRESS:19133
  fi
  mkdir -p "$dir"
  cat >"$dir/server.properties" <<END
process.roles=broker,controller
node.id=$node
controller.quorum.voters=$voters
listeners=PLAINTEXT://$ADDRESS:$port,CONTROLLER://$ADDRESS:$((port + 1))
controller.listener.names=CONTROLLER
log.dirs=$dir/data
default.replication.factor=$replicas
min.insync.replicas=$((replicas / 2 + 1))
offsets.topic.replication.factor=$replicas
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=$replicas
transaction.state.log.num.partitions=1
transaction.state.log.min.isr=1
group.initial.rebalance.delay.ms=0
log.cleaner.backoff.ms=1000
log.cleaner.dedupe.buffer.size=16777216
END
  if [ "$INSTANCE" = secure ]; then
    kafka_security "$dir/tls" >>"$dir/server.properties"
    users=(--add-scram 'SCRAM-SHA-256=[name=logs,password=testbed]' --add-scram 'SCRAM-SHA-512=[name=logs,password=testbed]')
  fi
  [ -e "$dir/data/meta.properties" ] || java ${JAVA_OPTS:-} -cp "$CACHE/kafka/lib/*" kafka.tools.StorageTool \
    format -t millracetestbed0000000 -c "$dir/server.properties" "${users[@]}"
  exec java -Xmx$heap ${JAVA_OPTS:-} -cp "$CACHE/kafka/lib/*" kafka.Kafka "$dir/server.properties"
}

# Makes an authority and its certificates, and prints the settings. Sessions are short, so that clients must renew them.
kafka_security() {
  need openssl
  local tls=$1 name listener key=(-newkey rsa:2048 -nodes -days 3650) module=org.apache.kafka.common.security
  if [ ! -e "$tls/broker.pem" ]; then
    mkdir -p "$tls"
    openssl req -x509 "${key[@]}" -subj /CN=testbed -keyout "$tls/ca.key" -out "$tls/ca.crt" 2>/dev/null
    for name in broker client; do
      openssl req -x509 "${key[@]}" -subj "/CN=$name" -keyout "$tls/$name.key" -out "$tls/$name.crt" \
        -CA "$tls/ca.crt" -CAkey "$tls/ca.key" -addext "subjectAltName=IP:$ADDRESS,DNS:$name" \
        -addext basicConstraints=CA:FALSE 2>/dev/null
    done
    cat "$tls/broker.key" "$tls/broker.crt" >"$tls/broker.pem"
  fi
  cat <<END
listeners=TLS://$ADDRESS:19092,CONTROLLER://$ADDRESS:19093,MUTUAL://$ADDRESS:19094,SASL://$ADDRESS:19095,BARE://$ADDRESS:19096
listener.security.protocol.map=TLS:SSL,CONTROLLER:PLAINTEXT,MUTUAL:SSL,SASL:SASL_SSL,BARE:SASL_PLAINTEXT
inter.broker.listener.name=TLS
listener.name.mutual.ssl.client.auth=required
ssl.keystore.type=PEM
ssl.keystore.location=$tls/broker.pem
ssl.truststore.type=PEM
ssl.truststore.location=$tls/ca.crt
sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512
connections.max.reauth.ms=12000
END
  for listener in sasl bare; do
    echo "listener.name.$listener.plain.sasl.jaas.config=$module.plain.PlainLoginModule required user_logs=\"testbed\";"
    echo "listener.name.$listener.scram-sha-"{256,512}".sasl.jaas.config=$module.scram.ScramLoginModule required;" | sed 's/; /;\n/'
  done
}

tool_kafka() {
  fetch_kafka
  exec java ${JAVA_OPTS:-} -Dorg.slf4j.simpleLogger.defaultLogLevel=warn -cp "$CACHE/kafka/lib/*" "$@"
}
