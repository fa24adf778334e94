package b;

public class Derived extends a.Base implements a.Sized, a.Sized.Wide {
    void local() {
    }

    public int size() {
        return 1;
    }
}
