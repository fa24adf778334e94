package dev.netrep.models;

/** openflowj's addresses and masks: each is a number, without the caches and pools of the real classes. */
final class Addresses {
    private static final String TYPES = "org.projectfloodlight.openflow.types.";
    private static final int MAC_BYTES = 6;
    private static final int OCTET = 0xff;

    private Addresses() {
    }

    private static long number(byte[] bytes, int start, int length) {
        long value = 0;
        for (int i = 0; i < length; i++) {
            value = value << Byte.SIZE | bytes[start + i] & OCTET;
        }
        return value;
    }

    private static byte[] sized(byte[] bytes, int length) {
        if (bytes.length != length) {
            throw new IllegalArgumentException();
        }
        return bytes;
    }

    private static byte[] write(long value, byte[] bytes, int start, int length) {
        for (int i = 0; i < length; i++) {
            bytes[start + length - 1 - i] = (byte) (value >> i * Byte.SIZE);
        }
        return bytes;
    }

    @Model(of = TYPES + "MacAddress", value = true)
    static final class Mac {
        private static final long MASK = 0xffff_ffff_ffffL;

        private final long rawValue;

        private Mac(long value) {
            rawValue = value;
        }

        static Mac of(long value) {
            return new Mac(value & MASK);
        }

        static Mac of(byte[] bytes) {
            return new Mac(number(sized(bytes, MAC_BYTES), 0, MAC_BYTES));
        }

        byte[] getBytes() {
            return write(rawValue, new byte[MAC_BYTES], 0, MAC_BYTES);
        }
    }

    @Model(of = TYPES + "IPv4Address", value = true)
    static final class Ipv4 {
        private final int rawValue;

        private Ipv4(int value) {
            rawValue = value;
        }

        static Ipv4 of(int value) {
            return new Ipv4(value);
        }

        static Ipv4 of(byte[] bytes) {
            return new Ipv4((int) number(sized(bytes, Integer.BYTES), 0, Integer.BYTES));
        }

        byte[] getBytes() {
            return write(rawValue, new byte[Integer.BYTES], 0, Integer.BYTES);
        }

        boolean isCidrMask() {
            return (~rawValue & ~rawValue + 1) == 0;
        }

        int asCidrMaskLength() {
            if (!isCidrMask()) {
                throw new IllegalStateException();
            }
            return Integer.bitCount(rawValue);
        }
    }

    @Model(of = TYPES + "IPv6Address", value = true)
    static final class Ipv6 {
        private final long raw1;
        private final long raw2;

        private Ipv6(long high, long low) {
            raw1 = high;
            raw2 = low;
        }

        static Ipv6 of(long high, long low) {
            return new Ipv6(high, low);
        }

        static Ipv6 of(byte[] bytes) {
            sized(bytes, 2 * Long.BYTES);
            return new Ipv6(number(bytes, 0, Long.BYTES), number(bytes, Long.BYTES, Long.BYTES));
        }

        byte[] getBytes() {
            return write(raw2, write(raw1, new byte[2 * Long.BYTES], 0, Long.BYTES), Long.BYTES, Long.BYTES);
        }
    }

    @Model(of = TYPES + "DatapathId", value = true)
    static final class Datapath {
        private final long rawValue;

        private Datapath(long value) {
            rawValue = value;
        }

        static Datapath of(long value) {
            return new Datapath(value);
        }

        byte[] getBytes() {
            return write(rawValue, new byte[Long.BYTES], 0, Long.BYTES);
        }
    }

    /** Values whose real code is plain once their addresses have models. */
    @Model(of = {TYPES + "IPv4AddressWithMask", TYPES + "IPv6AddressWithMask", TYPES + "VlanVid"}, value = true)
    static final class Masks {
    }

    /** Floodlight's own MAC address, from before it used openflowj. */
    @Model(of = "net.floodlightcontroller.util.MACAddress")
    static final class OlderMac {
        private byte[] address;

        long toLong() {
            return number(address, 0, MAC_BYTES);
        }

        boolean isBroadcast() {
            return toLong() == Mac.MASK;
        }

        boolean isMulticast() {
            return !isBroadcast() && (address[0] & 1) != 0;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof OlderMac that && toLong() == that.toLong();
        }

        @Override
        public int hashCode() {
            return java.util.Arrays.hashCode(address);
        }
    }
}
