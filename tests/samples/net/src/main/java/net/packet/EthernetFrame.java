package net.packet;

import java.nio.ByteBuffer;
import net.address.MacAddress;

/** An Ethernet II frame, with at most one VLAN tag. */
public record EthernetFrame(
        MacAddress destination, MacAddress source, int vlan, int priority, int etherType, byte[] payload) {
    public static final int TYPE_IPV4 = 0x0800;
    public static final int TYPE_ARP = 0x0806;
    public static final int TYPE_VLAN = 0x8100;
    public static final int UNTAGGED = -1;

    public static EthernetFrame parse(byte[] data) {
        ByteBuffer buffer = ByteBuffer.wrap(data);
        MacAddress destination = readAddress(buffer);
        MacAddress source = readAddress(buffer);
        int vlan = UNTAGGED;
        int priority = 0;
        int etherType = Short.toUnsignedInt(buffer.getShort());
        if (etherType == TYPE_VLAN) {
            int tag = buffer.getShort() & 0xffff;
            priority = tag >> 13;
            vlan = tag & 0x0fff;
            etherType = buffer.getShort() & 0xffff;
        }
        byte[] payload = new byte[buffer.remaining()];
        buffer.get(payload);
        return new EthernetFrame(destination, source, vlan, priority, etherType, payload);
    }

    private static MacAddress readAddress(ByteBuffer buffer) {
        byte[] octets = new byte[MacAddress.LENGTH];
        buffer.get(octets);
        return new MacAddress(octets);
    }

    public boolean isArp() {
        return etherType == TYPE_ARP;
    }

    /** Whether it carries link-layer discovery, which a bridge must not forward. */
    public boolean isDiscovery() {
        return etherType == 0x88cc;
    }
}
