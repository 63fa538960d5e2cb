"""Counts numbered records in keyed state. Its arguments are the output folder and a label."""
import sys

from pyflink.common import Encoder, Types
from pyflink.datastream import StreamExecutionEnvironment
from pyflink.datastream.connectors.file_system import FileSink, RollingPolicy
from pyflink.datastream.functions import MapFunction
from pyflink.datastream.state import ValueStateDescriptor
from pyflink.table import StreamTableEnvironment

import lines


class Count(MapFunction):
    def __init__(self, label):
        self.label = label
        self.count = None

    def open(self, context):
        self.count = context.get_state(ValueStateDescriptor("count", Types.LONG()))

    def map(self, row):
        self.count.update((self.count.value() or 0) + 1)
        return lines.line(row[0], self.count.value(), self.label)


def main(output, label):
    env = StreamExecutionEnvironment.get_execution_environment()
    tables = StreamTableEnvironment.create(env)
    tables.execute_sql("""
        CREATE TABLE numbers (n BIGINT) WITH (
          'connector' = 'datagen', 'rows-per-second' = '50',
          'fields.n.kind' = 'sequence', 'fields.n.start' = '1', 'fields.n.end' = '50000')""")
    sink = (FileSink.for_row_format(output, Encoder.simple_string_encoder())
            .with_rolling_policy(RollingPolicy.on_checkpoint_rolling_policy())
            .build())
    (tables.to_data_stream(tables.from_path("numbers"))
        .key_by(lambda row: 0, Types.INT())
        .map(Count(label), Types.STRING()).uid("count")
        .sink_to(sink).uid("output"))
    env.execute("counter")


if __name__ == "__main__":
    main(*sys.argv[1:])
