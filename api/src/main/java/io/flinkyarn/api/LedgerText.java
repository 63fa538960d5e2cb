package io.flinkyarn.api;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.flinkyarn.api.ledger.Ledger;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The ledger as status holds it: one string, since {@code kubectl describe} prints a line for every
 * field. The string is inside an object, which the CRDs of all releases accept.
 */
final class LedgerText {
  private static final String FIELD = "json";
  private static final KubernetesSerialization JSON = new KubernetesSerialization();

  private LedgerText() {}

  static final class Writer extends JsonSerializer<Ledger> {
    @Override
    public void serialize(Ledger ledger, JsonGenerator out, SerializerProvider provider)
        throws IOException {
      out.writeStartObject();
      // An operator that cannot read the string passes over a ledger of no cluster, and takes the
      // record.
      out.writeStringField("cluster", "");
      out.writeStringField(FIELD, JSON.asJson(ledger));
      out.writeEndObject();
    }
  }

  /** It also reads a ledger that is stored field by field. */
  static final class Reader extends JsonDeserializer<Ledger> {
    @Override
    public @Nullable Ledger deserialize(JsonParser in, DeserializationContext context)
        throws IOException {
      JsonNode stored = context.readTree(in);
      if (!stored.has(FIELD)) {
        return context.readTreeAsValue(stored, Ledger.class);
      }
      try {
        return JSON.unmarshal(stored.get(FIELD).asText(), Ledger.class);
      } catch (KubernetesClientException | IllegalArgumentException damaged) {
        return null; // The record replaces it, whereas an exception would end the watch of every
        // resource.
      }
    }
  }
}
