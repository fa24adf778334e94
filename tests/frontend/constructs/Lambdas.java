import java.util.function.IntPredicate;
import java.util.function.Supplier;

class Lambdas {
    static IntPredicate above(int low) {
        return port -> port > low;
    }

    static Supplier<Object> maker() {
        return Object::new;
    }
}
