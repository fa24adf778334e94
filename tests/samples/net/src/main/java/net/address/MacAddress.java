package net.address;

import java.util.Arrays;

/** A 48-bit Ethernet address. */
public final class MacAddress {
    public static final int LENGTH = 6;
    public static final MacAddress BROADCAST = parse("ff:ff:ff:ff:ff:ff");

    private final byte[] octets;

    public MacAddress(byte[] octets) {
        if (octets.length != LENGTH) {
            throw new IllegalArgumentException("a MAC address has six octets");
        }
        this.octets = octets.clone();
    }

    public static MacAddress parse(String text) {
        String[] parts = text.split(":");
        byte[] octets = new byte[parts.length];
        for (int i = 0; i < parts.length; i++) {
            octets[i] = (byte) Integer.parseInt(parts[i], 16);
        }
        return new MacAddress(octets);
    }

    public byte[] toBytes() {
        return octets.clone();
    }

    public long toLong() {
        long value = 0;
        for (byte octet : octets) {
            value = (value << 8) | (octet & 0xff);
        }
        return value;
    }

    public boolean isBroadcast() {
        return equals(BROADCAST);
    }

    /** Whether it names a group of stations, as the broadcast address does too. */
    public boolean isMulticast() {
        return (octets[0] & 0x01) != 0;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof MacAddress mac && Arrays.equals(octets, mac.octets);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(octets);
    }

    @Override
    public String toString() {
        return String.format("%012x", toLong()).replaceAll("(..)(?!$)", "$1:");
    }
}
