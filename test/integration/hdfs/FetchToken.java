import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.token.Token;

/** Logs in to the secure testbed with its keytab. Prints a cancelled delegation token and a valid one. */
public class FetchToken {
  public static void main(String[] args) throws Exception {
    Configuration conf = new Configuration();
    conf.addResource("hdfs-site.xml");
    UserGroupInformation.loginUserFromKeytab(conf.get("dfs.namenode.kerberos.principal"), conf.get("dfs.namenode.keytab.file"));
    FileSystem fs = FileSystem.get(conf);
    Token<?> cancelled = fs.getDelegationToken("hdfs");
    cancelled.cancel(conf);
    System.out.println(cancelled.encodeToUrlString() + " " + fs.getDelegationToken("hdfs").encodeToUrlString());
  }
}
