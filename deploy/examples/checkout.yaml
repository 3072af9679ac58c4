# An application that opts in to the pipeline of logpipeline.yaml, and prints lines and a Java stack trace.
apiVersion: v1
kind: Pod
metadata:
  name: checkout
  labels:
    app: checkout
  annotations:
    millrace.dev/pipeline: shop
spec:
  containers:
    - name: app
      image: docker.io/library/busybox:1.37
      command:
        - sh
        - -c
        - |
          trap exit TERM
          cat <<END
          2026-01-02 03:04:05.100 INFO  [main] shop.Checkout - started
          2026-01-02 03:04:05.200 ERROR [main] shop.Checkout - order 17 failed
          java.lang.IllegalStateException: card declined
          	at shop.Payments.charge(Payments.java:41)
          	at shop.Checkout.main(Checkout.java:12)
          Caused by: java.net.SocketTimeoutException: Read timed out
          	at shop.Bank.call(Bank.java:88)
          	... 2 more
          2026-01-02 03:04:05.300 INFO  [main] shop.Checkout - order 18 paid
          END
          sleep 86400 & wait
