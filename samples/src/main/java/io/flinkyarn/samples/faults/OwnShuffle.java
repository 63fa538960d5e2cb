package io.flinkyarn.samples.faults;

import org.apache.flink.runtime.io.network.NettyShuffleServiceFactory;
import org.slf4j.LoggerFactory;

/** Flink's own shuffle under another name, to stand for a pluggable one. */
public final class OwnShuffle extends NettyShuffleServiceFactory {

  public OwnShuffle() {
    LoggerFactory.getLogger(OwnShuffle.class).info("Shuffling with OwnShuffle");
  }
}
