package dev.cacheledger.barrier;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.message.ListOffsetsRequestData.ListOffsetsPartition;
import org.apache.kafka.common.message.ListOffsetsRequestData.ListOffsetsTopic;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.common.requests.AbstractResponse;
import org.apache.kafka.common.requests.ListOffsetsRequest;
import org.apache.kafka.common.requests.ListOffsetsResponse;
import org.apache.kafka.common.requests.MetadataRequest;
import org.apache.kafka.common.requests.MetadataResponse;
import org.jspecify.annotations.Nullable;

/**
 * Asks one broker who leads a topic's partitions, and where those end that it is thought to lead. One exchange is in
 * flight, and all the questions that arrive meanwhile share the next, whatever their partitions.
 */
final class BrokerSurvey {
    /** What a broker said. A partition that it did not answer for is left out. */
    record Answer(Map<Integer, Round.Leadership> leaders, Map<Integer, Long> ends) {}

    /** The end of a partition, which a broker in any other epoch refuses to give. */
    record EndOf(int partition, int epoch) {}

    private record Question(@Nullable EndOf end, Consumer<Answer> answered) {}

    private final BrokerRequests requests;
    private final Node broker;
    private final String topic;
    private final Function<MetadataResponse, Map<Integer, Round.Leadership>> learn;
    private List<Question> waiting = new ArrayList<>();
    private boolean inFlight;

    BrokerSurvey(
            BrokerRequests requests,
            Node broker,
            String topic,
            Function<MetadataResponse, Map<Integer, Round.Leadership>> learn) {
        this.requests = requests;
        this.broker = broker;
        this.topic = topic;
        this.learn = learn;
    }

    /** {@code answered} is called once, on the thread of the requests. Of two questions on one end, the later is asked. */
    void ask(@Nullable EndOf end, Consumer<Answer> answered) {
        synchronized (this) {
            waiting.add(new Question(end, answered));
            if (inFlight) {
                return;
            }
            inFlight = true;
        }
        requests.execute(this::sendWaiting);
    }

    private void sendWaiting() {
        List<Question> questions;
        synchronized (this) {
            questions = takeWaiting();
            inFlight = !questions.isEmpty();
        }
        if (!questions.isEmpty()) {
            var unused = askEnds(questions)
                    .thenAcceptBoth(
                            requests.send(broker, new MetadataRequest.Builder(List.of(topic), false)),
                            (ends, metadata) -> deliver(questions, ends, metadata))
                    .whenComplete((delivered, failure) -> sendWaiting());
        }
    }

    private synchronized List<Question> takeWaiting() {
        List<Question> questions = waiting;
        waiting = new ArrayList<>();
        return questions;
    }

    private void deliver(List<Question> questions, Map<Integer, Long> ends, Optional<AbstractResponse> response) {
        if (response.isEmpty()) {
            // Those behind need not wait out a timeout of their own.
            questions.addAll(takeWaiting());
        }
        Answer answer = response.orElse(null) instanceof MetadataResponse metadata
                ? new Answer(learn.apply(metadata), ends)
                : new Answer(Map.of(), Map.of());
        questions.forEach(question -> question.answered.accept(answer));
    }

    private CompletableFuture<Map<Integer, Long>> askEnds(List<Question> questions) {
        Map<Integer, ListOffsetsPartition> wanted = new HashMap<>();
        for (Question question : questions) {
            if (question.end != null) {
                wanted.put(
                        question.end.partition,
                        new ListOffsetsPartition()
                                .setPartitionIndex(question.end.partition)
                                .setCurrentLeaderEpoch(question.end.epoch)
                                .setTimestamp(ListOffsetsRequest.LATEST_TIMESTAMP));
            }
        }
        if (wanted.isEmpty()) {
            return CompletableFuture.completedFuture(Map.of());
        }
        return requests.send(
                        broker,
                        ListOffsetsRequest.Builder.forConsumer(false, IsolationLevel.READ_UNCOMMITTED)
                                .setTargetTimes(List.of(new ListOffsetsTopic()
                                        .setName(topic)
                                        .setPartitions(List.copyOf(wanted.values())))))
                .thenApply(BrokerSurvey::endsIn);
    }

    private static Map<Integer, Long> endsIn(Optional<AbstractResponse> response) {
        Map<Integer, Long> ends = new HashMap<>();
        if (response.orElse(null) instanceof ListOffsetsResponse offsets) {
            offsets.topics().stream()
                    .flatMap(answers -> answers.partitions().stream())
                    .filter(answer -> answer.errorCode() == Errors.NONE.code())
                    .forEach(answer -> ends.put(answer.partitionIndex(), answer.offset()));
        }
        return ends;
    }
}
