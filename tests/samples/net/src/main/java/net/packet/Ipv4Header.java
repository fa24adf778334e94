package net.packet;

import java.nio.ByteBuffer;
import net.address.Ipv4Address;

/** An IPv4 header without options. */
public record Ipv4Header(
        Ipv4Address source, Ipv4Address destination, int protocol, int ttl, int payloadLength) {
    public static final int LENGTH = 20;
    public static final int PROTOCOL_TCP = 6;
    public static final int PROTOCOL_UDP = 17;
    private static final int CHECKSUM_OFFSET = 10;

    public static Ipv4Header parse(byte[] data) {
        ByteBuffer buffer = ByteBuffer.wrap(data);
        int headerLength = (data[0] & 0x0f) * 4;
        if (Checksum.of(data, 0, headerLength) != 0) {
            throw new IllegalArgumentException("bad header checksum");
        }
        int totalLength = buffer.getShort(2) & 0xffff;
        int ttl = data[8] & 0xff;
        int protocol = data[9] & 0xff;
        Ipv4Address source = new Ipv4Address(buffer.getInt(12));
        Ipv4Address destination = new Ipv4Address(buffer.getInt(16));
        return new Ipv4Header(source, destination, protocol, ttl, totalLength - headerLength);
    }

    public byte[] toBytes() {
        ByteBuffer buffer = ByteBuffer.allocate(LENGTH);
        buffer.put((byte) 0x45);
        buffer.put((byte) 0);
        buffer.putShort((short) (LENGTH + payloadLength));
        buffer.putInt(0);
        buffer.put((byte) ttl);
        buffer.put((byte) protocol);
        buffer.putShort((short) 0);
        buffer.putInt(source.bits());
        buffer.putInt(destination.bits());
        buffer.putShort(CHECKSUM_OFFSET, (short) Checksum.of(buffer.array(), 0, LENGTH));
        return buffer.array();
    }

    /** The header for the next hop, or null when the packet must be dropped. */
    public Ipv4Header forwarded() {
        if (ttl <= 1) {
            return null;
        }
        return new Ipv4Header(source, destination, protocol, ttl - 1, payloadLength);
    }
}
