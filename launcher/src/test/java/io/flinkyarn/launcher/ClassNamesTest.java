package io.flinkyarn.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.util.InstantiationUtil;
import org.apache.flink.util.SerializedValue;
import org.junit.jupiter.api.Test;

class ClassNamesTest {
  @Test
  void findsTheClassesOfNestedSerialisedObjects() throws IOException {
    byte[] graph = InstantiationUtil.serializeObject(new SerializedValue<>(new JobID()));

    assertThat(ClassNames.in(graph))
        .contains(SerializedValue.class.getName(), JobID.class.getName());
  }

  @Test
  void findsWhatAClassRefersToButForTheJdk() throws IOException {
    try (InputStream classFile = Gate.class.getResourceAsStream("Gate.class")) {
      assertThat(ClassNames.in(classFile))
          .contains(Priming.class.getName())
          .doesNotContain(Thread.class.getName());
    }
  }
}
