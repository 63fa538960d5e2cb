# Sets home, java and classpath for the commands in bin.
home=$(dirname "$(dirname "$(readlink -f "$0")")")
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
if ! command -v "$java" >/dev/null; then
  echo "$(basename "$0"): $java is not there; install Java 17 or later, or set JAVA_HOME" >&2
  exit 1
fi

# A site's jars come before the bundled Hadoop, and after the libraries that they must not replace.
classpath=$home/lib/*:$home/ext/*${FLINKYARN_CLASSPATH:+:$FLINKYARN_CLASSPATH}:$home/hadoop/*
