package net.filter;

import net.address.Ipv4Address;

/** One direction of a conversation. */
public record Flow(
        int protocol, Ipv4Address source, int sourcePort, Ipv4Address destination, int destinationPort) {
    public Flow reversed() {
        return new Flow(protocol, destination, destinationPort, source, sourcePort);
    }
}
