import java.io.*;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.Test;
import org.projectfloodlight.openflow.types.*;

public class ValuesTest {
    @Test
    public void buffers() {
        new Script() {
            void play() {
                byte[] bytes = new byte[24];
                ByteBuffer buffer = ByteBuffer.wrap(bytes, 1, 22);
                repeat(80, () -> {
                    switch (next(18)) {
                        case 0 -> buffer.put((byte) any());
                        case 1 -> buffer.putShort((short) any());
                        case 2 -> buffer.putInt(next(24), any());
                        case 3 -> buffer.putLong((long) any() * any());
                        case 4 -> note(buffer.get());
                        case 5 -> note(buffer.getShort(next(24)));
                        case 6 -> note(buffer.getInt());
                        case 7 -> note(buffer.getLong(next(24)));
                        case 8 -> note(buffer.getChar());
                        case 9 -> buffer.position(next(26));
                        case 10 -> buffer.limit(next(26));
                        case 11 -> buffer.clear();
                        case 12 -> buffer.order(next(2) == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
                        case 13 -> note(buffer.slice().get(next(3)));
                        case 14 -> buffer.put(new byte[] {1, -2, 3}, next(3), next(3));
                        case 15 -> note(buffer.duplicate().flip().remaining());
                        case 16 -> (next(2) == 0 ? buffer.mark() : buffer.reset()).hasRemaining();
                        default -> buffer.compact();
                    }
                    note(buffer.position());
                });
                note(bytes);
            }
        }.check(Gates.buffers());
    }

    @Test
    public void texts() {
        new Script() {
            void play() {
                AtomicInteger count = new AtomicInteger();
                AtomicLong total = new AtomicLong(any());
                repeat(12, () -> {
                    StringBuilder text = new StringBuilder("port ").append(next(99)).append(':').append((long) any());
                    text.setLength(next(8));
                    note(text.append(Short.valueOf((short) any())).toString() + next(5));
                    note(Long.valueOf(any()).compareTo(Long.valueOf(any())));
                    note(Integer.valueOf(next(300)) == Integer.valueOf(100));
                    note(count.incrementAndGet() + total.getAndAdd(next(9)));
                    note(count.compareAndSet(next(4), 1));
                    byte[] bytes = {(byte) next(2), (byte) any()};
                    note(Arrays.equals(bytes, Arrays.copyOf(bytes, 1 + next(2))));
                    note(Arrays.hashCode(bytes));
                    note(new IllegalStateException("x" + next(3), new Error()).getMessage());
                });
            }
        }.check(Gates.texts());
    }

    @Test
    public void writers() {
        new Script() {
            final char[] units = {'a', 'b', 'c', 'd'};
            final byte[] octets = {1, -2, 3, -4};

            void step(StringBuilder text, Reader reader, Writer writer, InputStream in, OutputStream out)
                    throws IOException {
                switch (next(16)) {
                    case 0 -> text.append(units, next(4) - 1, next(4));
                    case 1 -> text.append("port", next(4) - 1, next(6));
                    case 2 -> note(text.append(units).indexOf("c"));
                    case 3 -> text.deleteCharAt(next(8) - 1);
                    case 4 -> note(text.substring(next(8)));
                    case 5 -> "frame".getChars(next(3), next(7), units, next(4) - 1);
                    case 6 -> note(reader.read());
                    case 7 -> note(reader.read(units, next(3), next(4)));
                    case 8 -> writer.write(units, next(3), next(4));
                    case 9 -> writer.append('x').write("header", next(4), next(5));
                    case 10 -> note(in.read() + in.skip(next(2)));
                    case 11 -> note(in.read(octets, next(3), next(4)));
                    case 12 -> note(Objects.checkIndex(next(4) - 1, next(4) - 1));
                    case 13 -> note(Objects.checkFromToIndex(next(4) - 1, next(4), next(5) - 1));
                    case 14 -> note(Objects.checkFromIndexSize(next(4) - 1, next(4) - 1, next(5)));
                    default -> out.write(octets, next(3), next(4));
                }
            }

            void play() {
                "abcd".getChars(0, 4, units, 0);
                Arrays.fill(octets, (byte) -3);
                StringBuilder text = new StringBuilder();
                Reader reader = new CharArrayReader(new char[] {71, 69, 84, 32, 47, 32, 72, 84, 84, 80});
                StringWriter writer = new StringWriter();
                InputStream in = new ByteArrayInputStream(new byte[] {9, -8, 7, 6, -5, 4, 3, 2, 1});
                ByteArrayOutputStream out = new ByteArrayOutputStream(2);
                repeat(90, () -> {
                    try {
                        step(text, reader, writer, in, out);
                    } catch (IOException e) {
                        note(6);
                    }
                });
                note(text.toString() + writer.toString() + units[0] + units[3]);
                note(out.toByteArray());
            }
        }.check(Gates.writers());
    }

    @Test
    public void addresses() {
        new Script() {
            byte[] bytes(int length) {
                byte[] bytes = new byte[next(8) == 0 ? 5 : length];
                for (int i = 0; i < bytes.length; i++) {
                    bytes[i] = (byte) (any() >> 16);
                }
                return bytes;
            }

            void play() {
                repeat(6, () -> {
                    note(MacAddress.of((long) any() * any()).getBytes());
                    note(DatapathId.of((long) any() * any()).getBytes());
                    note(MacAddress.of(bytes(6)).getLong());
                    note(IPv4Address.of(bytes(4)).applyMask(IPv4Address.of(any())).getBytes());
                    note(IPv6Address.of(bytes(16)).getBytes());
                    note(IPv6Address.of(any(), any()).equals(IPv6Address.NONE));
                    note(IPv4AddressWithMask.of(any(), -1 << next(32)).matches(IPv4Address.of(any())));
                    note(IPv4Address.of((-1 << next(32)) + next(2)).asCidrMaskLength());
                });
            }
        }.check(Gates.addresses());
    }

    @Test
    public void numbers() {
        new Script() {
            int edge() {
                int[] edges = {0, -256, -8, 255, 2048, 65535};
                return edges[next(edges.length)] + next(5) - 2;
            }

            void play() {
                repeat(30, () -> note(TransportPort.of(edge()).getPort()));
                repeat(30, () -> note(OFPort.of(edge()).getPortNumber()));
                repeat(20, () -> note(EthType.of(edge()).getValue()));
                repeat(30, () -> note(IpProtocol.of((short) edge()).getIpProtocolNumber()));
                repeat(10, () -> note(VlanVid.ofVlan(edge()).getVlan()));
            }
        }.check(Gates.numbers());
    }
}
