package dev.netrep.models;

/** The static methods by which Netty makes and prints buffers. */
final class ByteBufs {
    private ByteBufs() {
    }

    @Model(of = "io.netty.buffer.Unpooled")
    static final class Making {
        private static final int USUAL_CAPACITY = 256;

        private Making() {
        }

        static ByteBufModel buffer() {
            return buffer(USUAL_CAPACITY);
        }

        static ByteBufModel buffer(int capacity) {
            return ByteBufModel.empty(capacity);
        }

        static ByteBufModel wrappedBuffer(byte[] bytes) {
            return ByteBufModel.around(bytes);
        }

        static ByteBufModel copiedBuffer(byte[] bytes) {
            return ByteBufModel.around(bytes.clone());
        }
    }

    @Model(of = "io.netty.buffer.ByteBufUtil")
    static final class Printing {
        private static final String DIGITS = "0123456789abcdef";
        private static final int RADIX = 16;

        private Printing() {
        }

        static String hexDump(ByteBufModel buffer) {
            StringBuilder text = new StringBuilder();
            for (int i = buffer.readerIndex(); i < buffer.writerIndex(); i++) {
                int octet = buffer.getUnsignedByte(i);
                text.append(DIGITS.charAt(octet / RADIX)).append(DIGITS.charAt(octet % RADIX));
            }
            return text.toString();
        }
    }
}
