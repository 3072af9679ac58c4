# Stdout and stderr go through Kafka to HDFS and Elasticsearch. Stack traces are rejoined with no setting.
# Start checkout.yaml to give it something to collect.
apiVersion: millrace.dev/v1alpha1
kind: LogPipeline
metadata:
  name: shop
spec:
  kafka:
    brokers: ["kafka:9092"]
    topic: shop-logs
  sinks:
    - name: archive
      hdfs:
        urls: ["http://namenode:9870"]
        user: logs
        path: "/logs/%{service}/%Y-%m-%d/events"
    - name: search
      elasticsearch:
        urls: ["http://search:9200"]
        index: "shop-%Y.%m.%d"
