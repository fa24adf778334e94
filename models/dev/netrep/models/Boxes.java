package dev.netrep.models;

/** Boxed numbers are their values. Their other methods are plain arithmetic, and are used as they are. */
final class Boxes {
    private Boxes() {
    }

    @Model(of = "java.lang.Byte", value = true, essential = true)
    static final class ByteModel {
        private final byte value;

        private ByteModel(byte value) {
            this.value = value;
        }

        static Object valueOf(byte value) {
            return new ByteModel(value);
        }
    }

    @Model(of = "java.lang.Short", value = true, essential = true)
    static final class ShortModel {
        private final short value;

        private ShortModel(short value) {
            this.value = value;
        }

        static Object valueOf(short value) {
            return new ShortModel(value);
        }
    }

    @Model(of = "java.lang.Character", value = true, essential = true)
    static final class CharacterModel {
        private final char value;

        private CharacterModel(char value) {
            this.value = value;
        }

        static Object valueOf(char value) {
            return new CharacterModel(value);
        }
    }

    @Model(of = "java.lang.Integer", value = true, essential = true)
    static final class IntegerModel {
        private final int value;

        private IntegerModel(int value) {
            this.value = value;
        }

        static Object valueOf(int value) {
            return new IntegerModel(value);
        }
    }

    @Model(of = "java.lang.Long", value = true, essential = true)
    static final class LongModel {
        private final long value;

        private LongModel(long value) {
            this.value = value;
        }

        static Object valueOf(long value) {
            return new LongModel(value);
        }
    }

    @Model(of = "java.lang.Boolean", value = true, essential = true)
    static final class BooleanModel {
        private BooleanModel() {
        }

        static Object valueOf(boolean value) {
            return value ? Boolean.TRUE : Boolean.FALSE;
        }
    }
}
