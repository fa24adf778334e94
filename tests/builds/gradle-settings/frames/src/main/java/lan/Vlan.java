package lan;

/** Compiles only with the build's annotation processor. */
@lombok.Value
public class Vlan {
    int id;

    public boolean isDefault() {
        return getId() == 1;
    }
}
