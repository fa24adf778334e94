package net.filter;

import net.address.Cidr;

/** One line of an access list. Lower priorities are tried first. */
public record Rule(
        String name, int priority, int protocol, Cidr source, Cidr destination, PortRange ports, Action action) {
    public static final int ANY_PROTOCOL = -1;

    public boolean matches(Flow flow) {
        if (protocol != ANY_PROTOCOL && protocol != flow.protocol()) {
            return false;
        }
        return source.contains(flow.source())
                && destination.contains(flow.destination())
                && ports.contains(flow.destinationPort());
    }
}
