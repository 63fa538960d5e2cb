package io.flinkyarn.sandbox.hadoop;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import org.apache.hadoop.minikdc.MiniKdc;

/**
 * Runs a KDC on loopback until killed. Its arguments are a folder, the tickets' lifetime in
 * seconds, and principals. It adds a keytab named for each one's first part, {@code krb5.conf}, and
 * last the file {@code ready}.
 */
public final class MiniKerberos {

  private MiniKerberos() {}

  public static void main(String[] args) throws Exception {
    Path home = Path.of(args[0]);
    Properties settings = MiniKdc.createConf();
    settings.setProperty(MiniKdc.KDC_BIND_ADDRESS, "127.0.0.1");
    settings.setProperty(MiniKdc.MAX_TICKET_LIFETIME, args[1]);
    settings.setProperty(MiniKdc.MIN_TICKET_LIFETIME, "1");
    var kdc = new MiniKdc(settings, home.toFile());
    kdc.start();
    for (String principal : List.of(args).subList(2, args.length)) {
      kdc.createPrincipal(home.resolve(principal.split("/", 2)[0] + ".keytab").toFile(), principal);
    }
    Files.copy(kdc.getKrb5conf().toPath(), home.resolve("krb5.conf"));
    Files.createFile(home.resolve("ready"));
    Thread.currentThread().join();
  }
}
