package io.flinkyarn.controller;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.model.Behaviour;
import io.flinkyarn.model.World;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WhereaboutsTest {

  private final World east = new World(new Random(1));
  private final World west = new World(new Random(2));

  private static Sites.Site site(String name, World world) {
    return new Sites.Site(
        name,
        World.USER,
        Desk.HOME.stateDir(),
        world.yarn,
        world.storage,
        world.revisions,
        Runnable::run,
        Runnable::run,
        Runnable::run,
        60);
  }

  private static Sites sites(Sites.Site... all) {
    return new Sites() {
      @Override
      public Site find(String namespace, String cluster) {
        throw new UnsupportedOperationException();
      }

      @Override
      public List<Site> all(String namespace) {
        return List.of(all);
      }

      @Override
      public boolean has(String cluster) {
        return Stream.of(all).anyMatch(site -> site.cluster().equals(cluster));
      }
    };
  }

  private static Ledger recordIn(World world, String cluster, boolean closed) throws IOException {
    Ledger ledger =
        Desk.running(Behaviour.HEALTHY, "")
            .status()
            .ledger()
            .withCluster(cluster)
            .withClosed(closed);
    return new RecordFolder(world.storage, Desk.HOME, cluster).save(ledger);
  }

  private static Ledger loadOn(Sites.Site here, Sites.Site other) {
    return new Whereabouts(sites(here, other)).load(here, Desk.HOME).join();
  }

  @Test
  void aJobOnAnotherClusterIsFoundUntilItsResourceWasDeleted() throws IOException {
    Ledger open = recordIn(west, "west", false);
    assertThat(loadOn(site("east", east), site("west", west))).isEqualTo(open);

    new RecordFolder(west.storage, Desk.HOME, "west")
        .save(open.withSerial(open.serial() + 1).withClosed(true));

    assertThat(loadOn(site("east", east), site("west", west))).isEqualTo(Ledger.blank("east"));
  }

  @Test
  void aClusterThatIsDownHoldsUpNoFirstDeploy() {
    west.storage.down = true;

    assertThat(loadOn(site("east", east), site("west", west))).isEqualTo(Ledger.blank("east"));
  }

  @Test
  void twoClustersOnOneFileSystemKeepTheirOwnJobs() throws IOException {
    recordIn(east, "west", false);

    assertThat(loadOn(site("east", east), site("west", east)).cluster()).isEqualTo("west");
  }

  @Test
  void aClusterThatWasRenamedKeepsItsJobs() throws IOException {
    recordIn(east, "former", false);

    assertThat(loadOn(site("east", east), site("west", west)).cluster()).isEqualTo("east");
  }
}
