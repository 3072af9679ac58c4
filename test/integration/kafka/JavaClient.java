import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.*;

/** Apache Kafka's own clients. Arguments: brokers, produce or consume, and topics or their prefix. */
public class JavaClient {
  static String brokers;

  public static void main(String[] args) {
    brokers = args[0];
    if (args[1].equals("consume")) consume(List.of(args).subList(2, args.length));
    else {
      for (String codec : List.of("none", "gzip", "snappy", "lz4", "zstd")) compressed(args[2] + codec, codec);
      compacted(args[2] + "compacted");
      transactions(args[2] + "transactions");
    }
  }

  static KafkaProducer<String, String> producer(Map<String, Object> settings) {
    var all = new HashMap<>(settings);
    all.put("bootstrap.servers", brokers);
    return new KafkaProducer<>(all, new StringSerializer(), new StringSerializer());
  }

  static void compressed(String topic, String codec) {
    try (var producer = producer(Map.of("compression.type", codec, "batch.size", 500_000, "linger.ms", 60_000))) {
      for (int n = 0; n < 2000; n++) {
        var record = new ProducerRecord<String, String>(topic, "línea " + n + " " + "ab".repeat(n % 300));
        record.headers().add("codec", codec.getBytes(UTF_8));
        producer.send(record);
      }
    }
  }

  /** Compaction leaves a=2 and c=1, with holes before, between and after them in one batch. */
  static void compacted(String topic) {
    try (var producer = producer(Map.of("linger.ms", 60_000))) {
      for (String pair : List.of("a=1", "a=2", "b=1", "c=1", "d=1")) producer.send(new ProducerRecord<>(topic, pair.substring(0, 1), pair));
      producer.flush();
      for (String key : List.of("b", "d")) producer.send(new ProducerRecord<>(topic, key, null));
    }
  }

  /** Two producers whose transactions overlap. The topic ends with an aborted one and its marker. */
  static void transactions(String topic) {
    try (var one = producer(Map.of("transactional.id", topic + 1)); var two = producer(Map.of("transactional.id", topic + 2))) {
      one.initTransactions();
      two.initTransactions();
      for (int round = 0; round < 3; round++) {
        var kept = round == 1 ? two : one;
        var dropped = round == 1 ? one : two;
        kept.beginTransaction();
        dropped.beginTransaction();
        for (int n = 0; n < 2; n++) {
          kept.send(new ProducerRecord<>(topic, "kept " + round + n));
          kept.flush();
          dropped.send(new ProducerRecord<>(topic, "dropped"));
          dropped.flush();
        }
        kept.commitTransaction();
        dropped.abortTransaction();
      }
    }
  }

  /** Prints a line for each record: topic, whether Java would give its key this partition, value, and headers. */
  static void consume(List<String> topics) {
    var out = new java.io.PrintStream(System.out, false, UTF_8);
    try (var consumer = new KafkaConsumer<>(Map.<String, Object>of("bootstrap.servers", brokers), new ByteArrayDeserializer(), new StringDeserializer())) {
      var partitions = topics.stream().flatMap(topic -> consumer.partitionsFor(topic).stream()).map(p -> new TopicPartition(p.topic(), p.partition())).toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      var ends = consumer.endOffsets(partitions);
      while (partitions.stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
        for (var record : consumer.poll(Duration.ofSeconds(1))) {
          int count = consumer.partitionsFor(record.topic()).size();
          int own = org.apache.kafka.clients.producer.internals.BuiltInPartitioner.partitionForKey(record.key(), count);
          out.print(record.topic() + "\t" + (own == record.partition()) + "\t" + record.value());
          for (var header : record.headers()) out.print("\t" + header.key() + "=" + new String(header.value(), UTF_8));
          out.println();
        }
      }
    }
    out.flush();
  }
}
