package net.routing;

import net.address.Cidr;

/** Where to send the packets for a block. Among equal prefixes the lower metric wins. */
public record Route(Cidr prefix, String device, int metric) {
    public boolean isBetterThan(Route other) {
        if (prefix.prefixLength() != other.prefix.prefixLength()) {
            return prefix.prefixLength() > other.prefix.prefixLength();
        }
        return metric < other.metric;
    }
}
