import java.io.File;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.TurtleDocumentFormat;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.profiles.OWL2DLProfile;

/** Prints how many axioms a Turtle file has, then each breach of OWL 2 DL and each unread triple. */
public class Profile {
  public static void main(String[] arguments) throws Exception {
    var source = new FileDocumentSource(new File(arguments[0]), new TurtleDocumentFormat());
    var ontology = OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(source);
    System.out.println(ontology.getAxiomCount());
    new OWL2DLProfile().checkOntology(ontology).getViolations().forEach(System.out::println);
    var loaded = ontology.getNonnullFormat().getOntologyLoaderMetaData().orElseThrow();
    loaded.getUnparsedTriples().forEach(System.out::println);
  }
}
