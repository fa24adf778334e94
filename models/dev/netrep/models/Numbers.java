package dev.netrep.models;

/** openflowj's ports and protocol numbers, without the long switches that pick their pooled objects. */
final class Numbers {
    private static final String TYPES = "org.projectfloodlight.openflow.types.";

    private Numbers() {
    }

    @Model(of = TYPES + "TransportPort", value = true)
    static final class Transport {
        private static final int HIGHEST = 0xffff;

        private final int port;

        private Transport(int number) {
            port = number;
        }

        /** The number with all bits set is the mask that matches every port. */
        static Transport of(int number) {
            if (number < -1 || number > HIGHEST) {
                throw new IllegalArgumentException();
            }
            return new Transport(number);
        }
    }

    @Model(of = TYPES + "OFPort", value = true)
    static final class SwitchPort {
        private static final int HIGHEST = 0xffff_ff00;
        private static final int FIRST_RESERVED = 0xffff_fff8;

        private final int portNumber;

        private SwitchPort(int number) {
            portNumber = number;
        }

        static SwitchPort ofInt(int number) {
            if (number > HIGHEST && number < FIRST_RESERVED) {
                throw new IllegalArgumentException();
            }
            return new SwitchPort(number);
        }
    }

    @Model(of = TYPES + "EthType", value = true)
    static final class EtherType {
        private final int rawValue;

        private EtherType(int number) {
            rawValue = number;
        }

        static EtherType of(int number) {
            return new EtherType(number);
        }
    }

    @Model(of = TYPES + "IpProtocol", value = true)
    static final class Protocol {
        private static final short HIGHEST = 0xff;

        private final short proto;

        private Protocol(short number) {
            proto = number;
        }

        static Protocol of(short number) {
            if (number >= HIGHEST) {
                throw new IllegalArgumentException();
            }
            return new Protocol(number);
        }
    }
}
