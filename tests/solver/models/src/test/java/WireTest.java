import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.BitSet;
import java.util.zip.CRC32;
import org.junit.Test;

public class WireTest {
    private abstract static class OnBytes extends Script {
        final byte[] bytes(int length, int mask) {
            byte[] bytes = new byte[length];
            for (int i = 0; i < length; i++) {
                bytes[i] = (byte) (any() >> 16 & mask);
            }
            return bytes;
        }
    }

    @Test
    public void reading() {
        new OnBytes() {
            void play() {
                ByteBuf in = Unpooled.wrappedBuffer(bytes(24, 0xff));
                repeat(70, () -> {
                    switch (next(15)) {
                        case 0 -> note(in.readByte() - in.readUnsignedByte());
                        case 1 -> note(in.readShort() - 3 * in.readUnsignedShortLE());
                        case 2 -> note(in.readShortLE() - 3 * in.readUnsignedShort());
                        case 3 -> note(in.readInt() - 3 * in.readUnsignedIntLE());
                        case 4 -> note(in.readIntLE() - 3 * in.readUnsignedInt());
                        case 5 -> note(next(2) == 0 ? in.readLong() : in.readLongLE());
                        case 6 -> note(in.readMedium() - 3 * in.readMediumLE());
                        case 7 -> note(in.getUnsignedByte(next(26) - 1) + in.getUnsignedShort(next(24)));
                        case 8 -> note(in.getUnsignedShortLE(next(24)) + in.getUnsignedIntLE(next(24)));
                        case 9 -> note(in.getUnsignedInt(next(24)) + in.getLong(next(20)) - in.getLongLE(next(20)));
                        case 10 -> in.skipBytes(next(6) - 1);
                        case 11 -> (next(2) == 0 ? in.markReaderIndex() : in.resetReaderIndex()).isReadable();
                        case 12 -> in.writerIndex(next(8) + 18);
                        default -> in.readerIndex(next(3) == 0 ? next(28) - 1 : 0);
                    }
                    note(in.readableBytes());
                    note(in.isReadable(4));
                });
            }
        }.check(Gates.reading());
    }

    @Test
    public void writing() {
        new OnBytes() {
            void play() {
                ByteBuf out = Unpooled.buffer(next(8));
                repeat(45, () -> {
                    switch (next(9)) {
                        case 0 -> out.writeByte(any()).writeShort(any()).writeShortLE(any());
                        case 1 -> out.writeInt(any()).writeIntLE(any());
                        case 2 -> out.writeLong((long) any() * any()).writeLongLE(any());
                        case 3 -> out.writeBytes(bytes(next(3), 0xff));
                        case 4 -> out.writeBytes(Unpooled.copiedBuffer(bytes(3, 0xff)).skipBytes(next(4)));
                        case 5 -> out.setByte(next(9) - 1, any()).setShort(next(70), any()).setShortLE(1, any());
                        case 6 -> out.setInt(next(70), any()).setIntLE(next(9), any());
                        case 7 -> out.slice(next(4), next(4)).writerIndex(0).writeShort(any());
                        default -> note(out.readUnsignedByte());
                    }
                    note(out.capacity());
                });
                byte[] written = new byte[out.readableBytes()];
                out.readBytes(written);
                note(written);
            }
        }.check(Gates.writing());
    }

    @Test
    public void frames() {
        new OnBytes() {
            void play() {
                ByteBuf in = Unpooled.copiedBuffer(bytes(16, 0x53));
                repeat(30, () -> {
                    switch (next(8)) {
                        case 0 -> note(ByteBufUtil.hexDump(in.readSlice(next(4) - 1)));
                        case 1 -> note(in.readRetainedSlice(next(3)).release());
                        case 2 -> note(in.slice(next(18) - 1, next(4)).toString(StandardCharsets.UTF_8));
                        case 3 -> note(in.toString(next(18), next(4), StandardCharsets.US_ASCII));
                        case 4 -> {
                            in.readerIndex(next(9));
                            note(in.readCharSequence(next(3), StandardCharsets.US_ASCII).toString());
                        }
                        case 5 -> note(in.indexOf(next(8), 8 + next(9), (byte) (any() & 0x53)));
                        case 6 -> note(in.slice().readShort());
                        default -> {
                            byte[] part = new byte[next(4)];
                            in.getBytes(next(17), part);
                            note(part);
                        }
                    }
                    note(in.readerIndex());
                });
                note(in.release());
            }
        }.check(Gates.frames());
    }

    @Test
    public void bits() {
        new Script() {
            void play() {
                BitSet bits = new BitSet();
                repeat(50, () -> {
                    switch (next(8)) {
                        case 0 -> bits.set(next(200) - 4, next(3) > 0);
                        case 1 -> bits.set(next(90) - 4, next(150));
                        case 2 -> bits.flip(next(200) - 4);
                        case 3 -> bits.clear(next(90) - 4, next(150));
                        case 4 -> note(bits.get(next(200) - 4));
                        case 5 -> note(bits.nextSetBit(next(200) - 4));
                        case 6 -> note(bits.nextClearBit(next(200) - 4));
                        default -> note(bits.cardinality() * 1000 + bits.length());
                    }
                });
            }
        }.check(Gates.bits());
    }

    @Test
    public void checksums() {
        new OnBytes() {
            void play() {
                CRC32 sum = new CRC32();
                repeat(14, () -> {
                    switch (next(6)) {
                        case 0 -> sum.reset();
                        case 1 -> sum.update(any());
                        case 2 -> sum.update(bytes(next(4), 0xff));
                        default -> sum.update(bytes(4, 0xff), next(4) - 1, next(5) - 1);
                    }
                    note(sum.getValue());
                });
            }
        }.check(Gates.checksums());
    }
}
