# A SQL job: made-up orders, summed for each ten seconds.
apiVersion: flinkyarn.io/v1beta1
kind: FlinkApplication
metadata:
  name: orders-sql
spec:
  flinkConfiguration:
    execution.checkpointing.interval: 10s
  job:
    sql:
      script: |
        CREATE TABLE orders (amount INT, placed AS PROCTIME())
        WITH ('connector' = 'datagen', 'rows-per-second' = '100', 'fields.amount.min' = '1', 'fields.amount.max' = '500');

        CREATE TABLE revenue (since TIMESTAMP(3), total INT)
        WITH ('connector' = 'filesystem', 'path' = 'hdfs:///output/orders-sql', 'format' = 'csv');

        INSERT INTO revenue
        SELECT window_start, SUM(amount)
        FROM TABLE(TUMBLE(TABLE orders, DESCRIPTOR(placed), INTERVAL '10' SECONDS))
        GROUP BY window_start, window_end;
